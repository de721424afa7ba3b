"""Through roads: their roles, attributes, method and parameters. `mode.py` ties them together."""
