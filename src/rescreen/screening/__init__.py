"""What a mode is, and what all modes do alike with their elements."""
