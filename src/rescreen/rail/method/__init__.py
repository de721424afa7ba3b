"""The screening of railways, as plain functions on arrays and tables of elements."""
