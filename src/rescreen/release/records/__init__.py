"""What a release stores about itself, and reading it back."""
