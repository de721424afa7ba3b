"""What all modes share of the calculation: curves, criteria, trend and parameters."""
