"""Harm to surface water and groundwater, by the federal method for roads, for any mode."""
