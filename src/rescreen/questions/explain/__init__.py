"""From an element's colour back to its causes and source rows."""
