"""From a source's location to its delivery, one tidy table for each role. `read.py` runs the steps after the first.

1. `fetch/` gets the files, and `snapshot.py` describes them.
2. `table/` turns a file of any format into cells under headers.
3. `tidy.py` turns those into the fields of a `role.py`: `headers.py` finds the columns, and `cells/` reads the values.
4. `years.py` keeps one year, `corrections.py` applies a person's changes, and the result is a `delivery.py`.
"""
