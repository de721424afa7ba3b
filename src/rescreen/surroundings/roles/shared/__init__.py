"""What residents and jobs have in common."""
