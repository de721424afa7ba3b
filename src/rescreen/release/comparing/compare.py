"""Comparing two results, element by element."""

import math

import numpy as np
import pandas as pd

from rescreen.messages import join, msg
from rescreen.modes import MODE_NAMES, get_mode
from rescreen.network.elements import keep_rows
from rescreen.release.comparing import corridors
from rescreen.release.comparing.causes import Measure, Screening, list_causes, split_among_causes
from rescreen.release.comparing.harms import compare_harms
from rescreen.release.comparing.input_changes import list_input_changes
from rescreen.release.comparing.matching import PLACED, match_elements, move_midpoints, take_rows
from rescreen.release.computing.summary import sum_deaths, sum_km_by_colour, sum_people_only_km
from rescreen.release.records.comparison import Comparison, ComparisonSummary, ElementChange, ModeComparison
from rescreen.risk.criteria import COLOURS
from rescreen.risk.harms import WATER_HARMS
from rescreen.screening.harms import HARM_COLUMNS
from rescreen.screening.tunnels import is_tunnel, sum_tunnel_km

SHARED = ["element_id", "place", "east", "north", "length_m"]
RESULTS = ["colour", "exceedance", "expected_deaths", "unknown_reason"]
OPTIONAL = [*HARM_COLUMNS, corridors.DEATHS]


def compare(before: Screening, after: Screening) -> Comparison:
    """Say what changed from one result to the other, and which input caused how much of it."""
    modes, tables, notes = {}, {}, []
    for name in (name for name in MODE_NAMES if name in before.elements or name in after.elements):
        old, new = _pair_elements(name, before, after)
        causes, approximations = _find_causes(name, before, after, old, new)
        harms, by_harm = compare_harms(get_mode(name), before, after, old, new)
        by_corridor = corridors.split_corridors(get_mode(name), before, after, old, new)
        tables[name] = _tabulate_changes(old, new, causes).join(by_harm)
        modes[name] = _summarise_changes(old, new, tables[name].join(by_corridor), list(causes))
        modes[name].harms = harms
        released = after.manifest.modes.get(name) or before.manifest.modes[name]
        modes[name].basis, modes[name].estimated = released.basis, list(released.estimated_km)
        if name in after.elements:
            modes[name].is_indicative = bool((after.elements[name]["basis"] == "indicative").any())
            modes[name].people_only_km = sum_people_only_km(after.elements[name])
        notes += approximations
    names = dict.fromkeys(cause for mode in modes.values() for cause in mode.causes)
    totals = _rank({name: math.fsum(mode.causes.get(name, 0) for mode in modes.values()) for name in names})
    summary = ComparisonSummary(
        before=before.label,
        after=after.label,
        deaths_before=math.fsum(mode.deaths_before for mode in modes.values()),
        deaths_after=math.fsum(mode.deaths_after for mode in modes.values()),
        total_change=math.fsum(totals.values()),
        causes=totals,
        approximation=join(dict.fromkeys(notes)) or None,
        inputs=list_input_changes(before.manifest, after.manifest),
        modes=modes,
    )
    return Comparison(summary, tables)


def _pair_elements(name: str, before: Screening, after: Screening) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return two tables that match row by row. An added or removed element faces an empty row."""
    none = (before.elements.get(name, after.elements.get(name))).iloc[:0]
    old, new = before.elements.get(name, none), after.elements.get(name, none)
    old = move_midpoints(old, new.crs)
    match = match_elements(new, old)
    removed = np.flatnonzero(~np.isin(np.arange(len(old)), match))
    positions = np.append(match, removed), np.append(np.arange(len(new)), np.full(len(removed), -1))
    old, new = (
        pd.DataFrame(one)[[*SHARED, *RESULTS, *_list_marks(one), *one.columns.intersection(OPTIONAL)]]
        for one in (old, new)
    )
    return take_rows(old, positions[0]), take_rows(new, positions[1])


def _find_causes(
    name: str, before: Screening, after: Screening, old: pd.DataFrame, new: pd.DataFrame
) -> tuple[dict[str, np.ndarray], list[str]]:
    mode = get_mode(name)
    is_known = (old["expected_deaths"].notna() & new["expected_deaths"].notna()).to_numpy()
    deaths = Measure(
        old["expected_deaths"].to_numpy(float)[is_known],
        new["expected_deaths"].to_numpy(float)[is_known],
        mode.method.expect_deaths,
    )
    parts, notes = split_among_causes(mode, before, after, old[PLACED][is_known], new[PLACED][is_known], deaths)
    causes = {cause: np.zeros(len(new)) for cause in [*list_causes(mode, before, after), *parts]}
    for cause, part in parts.items():
        causes[cause][is_known] = part
    change = new["expected_deaths"].astype(float).fillna(0) - old["expected_deaths"].astype(float).fillna(0)
    is_added, is_removed = old["element_id"].isna(), new["element_id"].isna()
    is_unknown = ~is_added & ~is_removed & (old["expected_deaths"].isna() != new["expected_deaths"].isna())
    for cause, is_own in {"added": is_added, "removed": is_removed, "unknown": is_unknown}.items():
        if is_own.any():
            causes[cause] = change.where(is_own, 0.0).to_numpy()
    return causes, notes


def _tabulate_changes(old: pd.DataFrame, new: pd.DataFrame, causes: dict[str, np.ndarray]) -> pd.DataFrame:
    is_removed = new["element_id"].isna()  # these come last
    return pd.concat([keep_rows(new[SHARED], ~is_removed), old[SHARED][is_removed]]).assign(
        element_id_before=old["element_id"],
        colour_before=old["colour"].astype("str"),
        colour_after=new["colour"].astype("str"),
        exceedance_before=old["exceedance"],
        exceedance_after=new["exceedance"],
        change=sum(causes.values(), np.zeros(len(new))),
        **{f"cause_{cause}": part for cause, part in causes.items()},
    )


def _summarise_changes(old: pd.DataFrame, new: pd.DataFrame, table: pd.DataFrame, causes: list[str]) -> ModeComparison:
    def sum_length(is_chosen: pd.Series) -> float:
        return round(table["length_m"][is_chosen].sum() / 1000, 3)

    was, now = table["colour_before"], table["colour_after"]
    tunnels = {"was_tunnel": is_tunnel(old), "is_tunnel": is_tunnel(new)}
    totals = _rank({cause: math.fsum(table[f"cause_{cause}"]) for cause in causes})
    return ModeComparison(
        km_before=sum_km_by_colour(old),
        km_after=sum_km_by_colour(new),
        tunnel_km_before=sum_tunnel_km(old),
        tunnel_km_after=sum_tunnel_km(new),
        deaths_before=sum_deaths(old),
        deaths_after=sum_deaths(new),
        total_change=math.fsum(totals.values()),
        causes=totals,
        undecided_km=sum_length((now == "unknown") & new["expected_deaths"].notna()),
        added_km=sum_length(was.isna()),
        removed_km=sum_length(now.isna()),
        turned_red_km=sum_length((now == "red") & (was != "red")),
        changed_colour=_list_changed_colours(
            table.assign(water_cause=_find_water_cause(old, new, table), **tunnels)[was != now], causes
        ),
        marks_changed=_describe_mark_changes(old, new),
    )


def _find_water_cause(old: pd.DataFrame, new: pd.DataFrame, table: pd.DataFrame) -> pd.Series:
    """Name what moved the harm that decides each element now, or else did before, if that is water."""
    cause = pd.Series(None, table.index, "str")
    for side in (new, old):
        for harm in (harm for harm in WATER_HARMS if f"{harm}_cause" in table and "deciding_harm" in side):
            cause = cause.fillna(table[f"{harm}_cause"].where(side["deciding_harm"] == harm))
    return cause


def _list_changed_colours(changed: pd.DataFrame, causes: list[str]) -> list[ElementChange]:
    """List the elements that changed colour, and those new or vanished that are red or orange."""
    colours = changed[["colour_before", "colour_after"]]
    changed = changed[colours.notna().all(axis=1) | colours.isin(COLOURS[2:4]).any(axis=1)]
    changed = changed.sort_values(["exceedance_after", "element_id"], ascending=[False, True])
    return [
        ElementChange(**row, causes={cause: row[f"cause_{cause}"] for cause in causes})
        for row in changed.astype(object).where(changed.notna(), None).to_dict("records")
    ]


def _describe_mark_changes(old: pd.DataFrame, new: pd.DataFrame) -> list[str]:
    """Say where values were found in another way: a default that gave way to a count is no change in the world."""
    lines: list[str] = []
    for mark in (mark for mark in _list_marks(new) if mark in old and not old[mark].equals(new[mark])):
        marks = pd.DataFrame({"was": old[mark].astype("str"), "now": new[mark].astype("str"), "m": new["length_m"]})
        metres = marks[marks["was"] != marks["now"]].groupby(["was", "now"])["m"].sum()
        name = mark.removesuffix("_mark")
        lines += [
            msg("{name}: {was} → {now} on {km:,.1f} km", name=name, was=msg(was), now=msg(now), km=m / 1000)
            for (was, now), m in metres.items()
        ]
    return lines


def _list_marks(elements: pd.DataFrame) -> list[str]:
    return [name for name in elements if name.endswith("_mark")]


def _rank(causes: dict[str, float]) -> dict[str, float]:
    return dict(sorted(causes.items(), key=lambda item: (-abs(item[1]), item[0])))
