"""The screening of high-pressure gas pipelines, as plain functions on frames of elements."""
