"""How the commands with long answers word them. Import these inside a command: they are slow to load."""
