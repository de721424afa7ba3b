"""One module for each attribute of an element. Each takes a `Study` and gives an `Attribute`."""
