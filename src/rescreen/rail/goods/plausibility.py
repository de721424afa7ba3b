"""The plausibility checks of a delivery of dangerous goods, each with a correction that answers it."""

from collections.abc import Iterable, Iterator
from itertools import groupby

import numpy as np
import pandas as pd

from rescreen.findings import Finding
from rescreen.messages import list_some
from rescreen.rail.method.plausibility import Limits, Suspect, find_suspects
from rescreen.rail.method.weighting import MEASURES
from rescreen.rail.track.graph import Chain, find_chains, group_touching
from rescreen.rail.track.sections import ENDS
from rescreen.sources.corrections import format_correction

ROLE = "rail_goods"
LABELS = {"dangerous_tonnes": "dangerous goods", "un1017_tonnes": "UN 1017"}
LOADING = "If goods are loaded there, add the point to rail.loading_points."
REMEDIES = {
    "jump": f"Take the mean of the two neighbours. {LOADING}",
    "spur": f"Take the higher value for both. {LOADING}",
    "step": f"Send the delivery back to the supplier, and take the higher value meanwhile. {LOADING}",
}


def find_uncovered(sections: pd.DataFrame) -> Iterator[Finding]:
    bare = sections[sections["in_area"] & sections["dangerous_tonnes"].isna()].set_index("section")
    for group in group_touching(bare):
        message = f"No line of the delivery covers {_name(group)}, so its tonnes are unknown."
        remedy = "If no dangerous goods run there, record that. Otherwise ask the supplier for them."
        yield _warn("goods_uncovered", message, remedy, _replace(group, [0.0] * len(MEASURES)))


def find_unassigned(rows: pd.DataFrame, delivered_tonnes: float) -> Iterator[Finding]:
    totals = rows.groupby(ENDS)["tonnes"].sum()
    for (file, start, end), line in rows.groupby(["file", *ENDS], observed=True):
        first, tonnes = line.iloc[0], line["tonnes"].sum()
        wrong = [column for column in ENDS if not first[f"{column}_known"]]
        nearest = {column: first[f"{column}_nearest"] for column in wrong}
        cause = first["reason"] + " and".join(f" '{first[column]}'" for column in wrong)
        message = (
            f"{tonnes:,.0f} t from {start} to {end} ({100 * tonnes / (delivered_tonnes or 1):.2g} % of all) "
            f"reach no element: {cause}."
        )
        where = {"from_point": start, "to_point": end}
        if nearest and all(nearest.values()):
            remedy = f"Did you mean {' and '.join(map(repr, nearest.values()))}?"
            correction = _respell(where, nearest)
        else:
            remedy = "Add its sections to rail_traffic or its points to rail_points, or leave it out."
            correction = format_correction(ROLE, where, "tonnes", totals[start, end], drop=True)
        numbers = tuple(sorted(line["row"]))
        yield Finding("goods_unassigned", "warning", message, remedy, ROLE, file, "", numbers, correction)


def find_shared(suppliers: pd.DataFrame) -> Iterator[Finding]:
    """`suppliers` has a row for each supplier of a section, with the section's own columns."""
    shared = suppliers[suppliers["in_area"] & (suppliers["suppliers"] > 1) & ~suppliers["replaced"]]
    highest = shared.groupby("section")[MEASURES].max()
    for group in group_touching(shared.drop_duplicates("section").set_index("section")):
        most = shared[shared["section"].isin(group.index)].groupby("supplier")["dangerous_tonnes"].max()
        listed = " and ".join(f"{name} with {tonnes:,.0f} t" for name, tonnes in most.items())
        message = (
            f"Several suppliers cover {_name(group)}: {listed} "
            f"({100 - 100 * most.min() / (most.max() or 1):.0f} % apart). For now they are added up."
        )
        correction = "\n".join(_replace(group.loc[[name]], highest.loc[name]) for name in group.index)
        yield _warn("goods_two_suppliers", message, "Take the higher value.", correction)


def find_changes(sections: pd.DataFrame, kind: str, limits: Limits, stops: Iterable[str]) -> Iterator[Finding]:
    """Report the jumps, spurs or steps. Sections that are shared, bare or replaced are left out."""
    sections = sections.set_index("section")
    is_plain = (sections["suppliers"] == 1) & ~sections["replaced"]
    tonnes = dict(zip(sections.index, sections[MEASURES].to_numpy(float), strict=True))
    for chain in _split(find_chains(sections, set(stops)), set(sections.index[is_plain])):
        for suspect in find_suspects(np.array([tonnes[name] for name in chain.sections]), chain.is_dead_end, limits):
            run = sections.loc[list(chain.sections)]
            if suspect.kind == kind and run["in_area"].iloc[max(suspect.start - 1, 0) : suspect.stop + 1].any():
                correction = _replace(run.iloc[suspect.start : suspect.stop], suspect.proposed)
                message = _describe(suspect, run, chain.points[suspect.point])
                yield _warn(f"goods_{kind}", message, REMEDIES[kind], correction)


def _split(chains: list[Chain], kept: set[str]) -> Iterator[Chain]:
    for chain in chains:
        stop = 0
        for is_kept, group in groupby(chain.sections, kept.__contains__):
            run = tuple(group)
            start, stop = stop, stop + len(run)
            # A line that is cut short has no known link to the network, and so is no spur.
            is_dead_end = chain.is_dead_end if len(run) == len(chain.sections) else (False, False)
            if is_kept and len(run) > 1:
                yield Chain(run, chain.points[start : stop + 1], is_dead_end)


def _describe(suspect: Suspect, run: pd.DataFrame, point: str) -> str:
    column = MEASURES[suspect.measure]
    what, values = LABELS.get(column, column.removesuffix("_tonnes").replace("_", " ")), run[column]
    if suspect.kind == "jump":
        before, inside, after = values.iloc[[suspect.start - 1, suspect.start, suspect.stop]]
        return (
            f"{_name(run.iloc[suspect.start : suspect.stop])} carries {inside:,.0f} t of {what}, "
            f"between {before:,.0f} t and {after:,.0f} t with no junction."
        )
    low, high = (row for _, row in run.iloc[suspect.point - 1 : suspect.point + 1].sort_values(column).iterrows())
    if suspect.kind == "spur":
        return (
            f"The spur {high['place']} carries {high[column]:,.0f} t of {what}, "
            f"but its only link {low['place']} carries {low[column]:,.0f} t."
        )
    name = low["from_name" if low["from_point"] == point else "to_name"]
    return (
        f"{high[column] - low[column]:,.0f} t of {what} appear or vanish at "
        f"{name} ({point}), which is no junction: "
        f"{high['place']} carries {high[column]:,.0f} t and {low['place']} {low[column]:,.0f} t."
    )


def _name(sections: pd.DataFrame) -> str:
    return f"{list_some(sections['place'])} ({sections['length_m'].sum() / 1000:,.1f} km)"


def _replace(sections: pd.DataFrame, proposed: Iterable[float]) -> str:
    """Write corrections that put these MEASURES in the place of each section's."""
    tonnes = dict(zip(["tonnes", *MEASURES[1:]], (round(value, 1) for value in proposed), strict=True))
    return "\n".join(
        format_correction(
            ROLE,
            add={"from_point": start, "to_point": end, "un_number": "", "replaces_tonnes": round(old, 1), **tonnes},
        )
        for start, end, old in sections[[*ENDS, "delivered_tonnes"]].itertuples(index=False)
    )


def _respell(where: dict[str, str], nearest: dict[str, str]) -> str:
    corrections = []
    for column, code in nearest.items():
        others = {key: value for key, value in where.items() if key != column}
        corrections.append(format_correction(ROLE, where, column, where[column], code))
        where = others | {column: code}
    return "\n".join(corrections)


def _warn(check: str, message: str, remedy: str, correction: str) -> Finding:
    return Finding(check, "warning", message, remedy, ROLE, correction=correction)
