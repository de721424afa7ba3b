"""Lines, their elements, and what lies round them."""
