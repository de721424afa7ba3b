"""Safety measures for a stretch: what each does and costs, and the cheapest package that reaches a colour."""
