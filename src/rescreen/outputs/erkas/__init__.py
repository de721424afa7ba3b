"""A delivery to the federal risk register (ERKAS): an INTERLIS 2.3 transfer file, or the road workbook."""
