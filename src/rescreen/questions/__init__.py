"""What is asked of a release or a table."""
