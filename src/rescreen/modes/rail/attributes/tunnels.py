"""Which elements lie in a tunnel, drawn on the map or given by line and kilometre."""

import numpy as np
import pandas as pd
import shapely

from rescreen.modes.mode import Inputs
from rescreen.modes.rail.attributes.kilometres import locate_elements, match_ranges, report_lines
from rescreen.modes.rail.attributes.study import LINK_COLUMNS, Attribute, Study, mark_elements, warn_of_rows

NO_TUNNELS = "Without a source of tunnels, every element is open line."


def add_tunnels(study: Study, inputs: Inputs) -> Attribute:
    if "rail_tunnels" not in inputs.deliveries:
        return Attribute({"tunnel": False, "tunnel_mark": "default"}, assumptions=(NO_TUNNELS,))
    rows, offset_m = inputs.deliveries["rail_tunnels"].table, inputs.parameters["rail.tunnel_offset_m"]
    is_drawn = ~shapely.is_missing(rows["geometry"].to_numpy())
    drawn, listed = rows[is_drawn], rows[~is_drawn]
    pairs = pd.concat([_match_drawn(drawn, study, offset_m), match_ranges(locate_elements(study, inputs), listed)])
    is_near = shapely.intersects(drawn["geometry"].to_numpy(), shapely.box(*inputs.area)) if inputs.area else True
    lost = drawn[~drawn.index.isin(pairs["source"]) & is_near]
    km = shapely.length(lost["geometry"].to_numpy()).sum() / 1000
    message = f"{len(lost):,} tunnels ({km:,.1f} km) hold no element, so the line there counts as open."
    remedy = f"Draw them within {offset_m:g} m of the track, or give their line and kilometres."
    findings = warn_of_rows("tunnel_off_track", "rail_tunnels", lost, message, remedy)
    columns = {
        "tunnel": np.isin(np.arange(study.count), pairs["element"]),
        "tunnel_mark": mark_elements(study.count, pairs),
    }
    links = {"rail_tunnels": pairs[LINK_COLUMNS]}
    return Attribute(columns, links, findings=findings + report_lines("rail_tunnels", listed, inputs))


def _match_drawn(rows: pd.DataFrame, study: Study, offset_m: float) -> pd.DataFrame:
    """Take the elements that lie in a tunnel for most of their length: a line that crosses above does not."""
    lines = study.elements.geometry.to_numpy()
    tubes = shapely.buffer(rows["geometry"].to_numpy(), offset_m, cap_style="flat")
    tube, element = shapely.STRtree(lines).query(tubes, "intersects")
    inside_m = shapely.length(shapely.intersection(tubes[tube], lines[element]))
    pairs = rows.iloc[tube].reset_index(names="source").assign(element=element)
    return pairs[inside_m > shapely.length(lines[element]) / 2]
