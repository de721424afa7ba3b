"""Making a release: its records, computing it, comparing it, and the gates."""
