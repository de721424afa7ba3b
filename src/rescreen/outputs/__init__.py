"""What is written from a release: tables, GeoPackage, workbook, report and plots."""
