"""A plan laid over a release."""
