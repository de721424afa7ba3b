"""The region of each element, and the kilometres of each colour in every region."""

import pandas as pd
import shapely

from rescreen.risk.criteria import COLOURS
from rescreen.screening.layer import Supplement
from rescreen.screening.mode import Column, Inputs
from rescreen.screening.tunnels import show_colours

COLUMN = Column("Smallest region that holds the midpoint", roles=("regions",))


def add_regions(elements: pd.DataFrame, inputs: Inputs) -> Supplement:
    """Return the column `region` and the table `regions`. An element counts in its commune and in its canton."""
    if "regions" not in inputs.deliveries:
        return Supplement()
    regions = inputs.deliveries["regions"].table
    shapes = shapely.make_valid(regions["geometry"].to_numpy())
    middles = shapely.points(elements[["east", "north"]].to_numpy(float))
    region, element = shapely.STRtree(middles).query(shapes, "intersects")
    pairs = regions[["name"]].assign(area=shapely.area(shapes)).iloc[region].assign(element=element)
    pairs = pairs.sort_values(["area", "name"]).drop_duplicates(["element", "name"])
    names = pairs.drop_duplicates("element").set_index("element")["name"].reindex(range(len(elements)))
    members = pd.concat([pairs.set_index("element")["name"], names[names.isna()]]).fillna("")
    rows = pd.DataFrame(elements[["length_m"]]).assign(colour=show_colours(elements))
    rows = rows.iloc[members.index].assign(region=members.array)
    km = rows.groupby(["region", "colour"], observed=True)["length_m"].sum().unstack(fill_value=0.0) / 1000
    km = km.reindex(columns=[*COLOURS, *km.columns.intersection(["tunnel"])], fill_value=0.0)
    table = km.assign(total=km.sum(axis=1)).round(3).add_suffix("_km").rename_axis(columns=None).reset_index()
    return Supplement(names.fillna("").to_frame("region"), {"region": COLUMN}, {"regions": table})
