"""One module per role, named after it. Each defines `ROLE`."""
