"""The yield of wells, for the road stages."""

from rescreen.risk.water.inputs import sum_well_yield

__all__ = ["sum_well_yield"]
