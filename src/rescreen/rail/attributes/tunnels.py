"""Which elements lie in a tunnel, by a list of tunnels (drawn, or by line and kilometre) or else by a map."""

from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.network.alongside import pair_alongside
from rescreen.network.coverage import is_covered
from rescreen.network.elements import draw_area
from rescreen.rail.attributes.kilometres import locate_elements, match_ranges, report_lines
from rescreen.rail.attributes.study import Attribute, StudyArea
from rescreen.rail.track.sections import name_stretch
from rescreen.screening.mode import Inputs
from rescreen.screening.rows import LINK_COLUMNS, warn_of_rows

UNPLACED = msg("Where the kilometres of the track are not known, it is taken to be open line.")
NO_TUNNELS = msg("Without a source of tunnels, every element is open line.")
FROM_MAP = msg("Railway tunnels are estimated from OpenStreetMap (© OpenStreetMap contributors, ODbL).")
OFF_MAP = msg("Where the map has no railway, the track is taken to be open line.")


def add_tunnels(study: StudyArea, inputs: Inputs) -> Attribute:
    """The list decides wherever it can speak, also that a line is open. The map serves for the rest."""
    listed = _read_list(study, inputs)
    if "rail_map" not in inputs.deliveries:
        return listed
    ways, lines = inputs.deliveries["rail_map"].table.query("service == ''"), study.elements.geometry.to_numpy()
    pairs = pair_alongside(lines, ways["geometry"].to_numpy(), inputs.parameters)
    pairs = ways.iloc[pairs["line"]].assign(element=pairs["element"].to_numpy())
    is_mapped = study.find_paired(pairs)
    is_tunnel = is_mapped & ~study.find_paired(pairs[pairs["tunnel"] != "yes"])
    own = pd.DataFrame(listed.columns, study.elements.index)
    is_left = own["tunnel_mark"] == "default"
    if (delivery := inputs.deliveries.get("rail_tunnels")) and delivery.coverage is not None:
        is_left |= ~own["tunnel"] & ~is_covered(delivery.coverage, *study.elements[["east", "north"]].to_numpy().T)
    marks = own["tunnel_mark"].mask(is_left, np.where(is_mapped, "estimated", "default"))
    return replace(
        listed,
        columns={"tunnel": own["tunnel"] | (is_left & is_tunnel), "tunnel_mark": marks},
        links={**listed.links, "rail_map": pairs.loc[is_left.to_numpy()[pairs["element"]], LINK_COLUMNS]},
        findings=(*listed.findings, *_report_unlisted(study.elements[is_tunnel & ~is_left & ~own["tunnel"]])),
        assumptions=(FROM_MAP, OFF_MAP) if (marks == "default").any() else (FROM_MAP,),
    )


def _read_list(study: StudyArea, inputs: Inputs) -> Attribute:
    if "rail_tunnels" not in inputs.deliveries:
        return Attribute({"tunnel": False, "tunnel_mark": "default"}, assumptions=(NO_TUNNELS,))
    delivery, places = inputs.deliveries["rail_tunnels"], locate_elements(study, inputs)

    def pair(rows: pd.DataFrame) -> pd.DataFrame:
        by_shape = _match_drawn(rows[_is_drawn(rows)], study, inputs.parameters["rail.tunnel_offset_m"])
        return pd.concat([by_shape, match_ranges(places, rows[~_is_drawn(rows)])])

    rows = delivery.table
    pairs, drawn, listed = pair(rows), rows[_is_drawn(rows)], rows[~_is_drawn(rows)]
    is_tunnel = study.find_paired(pairs)
    is_unplaced = ~is_tunnel & ~study.find_paired(places) & (len(listed) > 0)
    lost = drawn[~drawn.index.isin(pairs["source"])]
    return Attribute(
        {"tunnel": is_tunnel, "tunnel_mark": np.where(is_unplaced, "default", study.mark(delivery, pair))},
        {"rail_tunnels": pairs[LINK_COLUMNS]},
        findings=_report_off_track(lost, inputs) + report_lines("rail_tunnels", listed, inputs),
        assumptions=(UNPLACED,) if is_unplaced.any() else (),
    )


def _is_drawn(rows: pd.DataFrame) -> np.ndarray:
    return ~shapely.is_missing(rows["geometry"].to_numpy())


def _match_drawn(rows: pd.DataFrame, study: StudyArea, offset_m: float) -> pd.DataFrame:
    """Take the elements that lie in a tunnel for most of their length: a line that crosses above does not."""
    lines = study.elements.geometry.to_numpy()
    tubes = shapely.buffer(rows["geometry"].to_numpy(), offset_m, cap_style="flat")
    tube, element = shapely.STRtree(lines).query(tubes, "intersects")
    inside_m = shapely.length(shapely.intersection(tubes[tube], lines[element]))
    pairs = rows.iloc[tube].reset_index(names="source").assign(element=element)
    return pairs[inside_m > shapely.length(lines[element]) / 2]


def _report_off_track(lost: pd.DataFrame, inputs: Inputs) -> tuple[Finding, ...]:
    if inputs.area:
        lost = lost[shapely.intersects(lost["geometry"].to_numpy(), draw_area(inputs.area))]
    km, offset_m = shapely.length(lost["geometry"].to_numpy()).sum() / 1000, inputs.parameters["rail.tunnel_offset_m"]
    message = msg("{n:,} tunnels ({km:,.1f} km) hold no element, so the line there counts as open.", n=len(lost), km=km)
    remedy = msg("Draw them within {m:g} m of the track, or give their line and kilometres.", m=offset_m)
    return warn_of_rows("tunnel_off_track", "rail_tunnels", lost, message, remedy)


def _report_unlisted(elements: pd.DataFrame) -> list[Finding]:
    message = msg(
        "The map has a tunnel at {where}, but this list has none, so it is open line.", where=name_stretch(elements)
    )
    remedy = msg("Add the tunnel if there is one, or state the list's coverage.")
    return [Finding("tunnel_unlisted", "warning", message, remedy, "rail_tunnels")] if len(elements) else []
