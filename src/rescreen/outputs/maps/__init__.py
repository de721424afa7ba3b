"""Maps that work offline: their context, and their one style."""
