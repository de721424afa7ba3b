"""How sure the colours of a release are, and which delivery would settle most."""
