"""Which inputs matter most to a result."""
