"""The files of `rescreen screen`: a template to fill in, and the results of one table."""
