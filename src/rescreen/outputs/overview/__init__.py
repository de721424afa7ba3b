"""overview.xlsx: the workbook for reading."""
