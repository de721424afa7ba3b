"""One module for each attribute of the elements. Each takes a `StudyArea` and gives an `Attribute`."""
