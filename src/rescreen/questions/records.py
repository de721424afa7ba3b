"""Tables as the plain values of an answer in JSON."""

from typing import Any

import pandas as pd

Record = dict[str, Any]  # a table's row


def list_records(table: pd.DataFrame) -> list[Record]:
    """Return rows with None for what is missing, and without geometry."""
    table = pd.DataFrame(table.loc[:, table.dtypes != "geometry"])
    return table.astype(object).where(table.notna(), None).to_dict("records")


def list_points(curves: pd.DataFrame) -> dict[str, dict[str, list[list[float]]]]:
    """Return the points [extent, frequency] by element and curve."""
    points = curves[["extent", "frequency"]].to_numpy()
    found: dict[str, dict] = {}
    names = curves[["element_id", "curve"]].astype("str")  # categories, which may be a whole network's, group slowly
    for (element, name), own in names.groupby(list(names), sort=False).indices.items():
        found.setdefault(element, {})[name] = points[own].tolist()
    return found
