import pandas as pd

from rescreen.pipeline.method.rates import is_in_scope


def test_the_ordinance_covers_pipes_above_its_products_of_pressure_and_diameter():
    cases = [(5, 1200, False), (6, 900, True), (25, 200, False), (25, 201, True), (26, 384, False), (26, 385, True)]
    pipes = pd.DataFrame(cases, columns=["pressure_bar", "diameter_mm", "expected"])
    assert is_in_scope(pipes).tolist() == pipes["expected"].tolist()
