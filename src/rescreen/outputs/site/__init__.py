"""A site assessment's tables, plots and page."""
