"""What lies beside a network, for every mode."""
