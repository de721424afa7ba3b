"""Dangerous goods: from the lines of a delivery to checked tonnes on each element."""
