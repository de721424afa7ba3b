"""The plausibility checks of a delivery of dangerous goods, each with a correction that answers it."""

from collections.abc import Iterable, Iterator
from itertools import groupby

import numpy as np
import pandas as pd

from rescreen.findings import Finding
from rescreen.messages import join, msg
from rescreen.rail.method.plausibility import Limits, Suspect, find_suspects
from rescreen.rail.method.weighting import MEASURES, NAMES
from rescreen.rail.track.graph import Chain, find_chains, group_touching
from rescreen.rail.track.sections import ENDS, name_stretch
from rescreen.sources.corrections import format_correction

ROLE = "rail_goods"
LABELS = dict(zip(MEASURES, (msg("dangerous goods"), *NAMES.values(), "UN 1017"), strict=True))
LOADING = msg("If goods are loaded there, add the point to rail.loading_points.")
REMEDIES = {
    "jump": msg("Take the mean of the two neighbours."),
    "spur": msg("Take the higher value for both."),
    "step": msg("Send the delivery back to the supplier, and take the higher value meanwhile."),
}


def find_uncovered(sections: pd.DataFrame) -> Iterator[Finding]:
    bare = sections[sections["in_area"] & sections["dangerous_tonnes"].isna()].set_index("section")
    for group in group_touching(bare):
        message = msg("No line of the delivery covers {where}, so its tonnes are unknown.", where=name_stretch(group))
        remedy = msg("If no dangerous goods run there, record that. Otherwise ask the supplier for them.")
        yield _warn("goods_uncovered", group, message, remedy, _replace(group, [0.0] * len(MEASURES)))


def find_unassigned(rows: pd.DataFrame, delivered_tonnes: float) -> Iterator[Finding]:
    totals = rows.groupby(ENDS)["tonnes"].sum()
    for (file, start, end), line in rows.groupby(["file", *ENDS], observed=True):
        first, tonnes = line.iloc[0], line["tonnes"].sum()
        nearest = {column: first[f"{column}_nearest"] for column in ENDS if not first[f"{column}_known"]}
        cause = join([msg(first["reason"]), ", ".join(f"'{first[column]}'" for column in nearest)])
        lost = msg("{tonnes:,.0f} t from {start} to {end}", tonnes=tonnes, start=start, end=end)
        share = 100 * tonnes / (delivered_tonnes or 1)
        message = msg("{lost} ({share:.2g} % of all) reach no element: {cause}.", lost=lost, share=share, cause=cause)
        where = {"from_point": start, "to_point": end}
        if nearest and all(nearest.values()):
            remedy = msg("Did you mean {names}?", names=", ".join(map(repr, nearest.values())))
            correction = _respell(where, nearest)
        else:
            remedy = msg("Add its sections to rail_traffic or its points to rail_points, or leave it out.")
            correction = format_correction(ROLE, where, "tonnes", totals[start, end], drop=True)
        numbers = tuple(sorted(line["row"]))
        yield Finding("goods_unassigned", "warning", message, remedy, ROLE, file, "", numbers, correction)


def find_shared(suppliers: pd.DataFrame) -> Iterator[Finding]:
    """`suppliers` has a row for each supplier of a section, with the section's own columns."""
    shared = suppliers[suppliers["in_area"] & (suppliers["suppliers"] > 1) & ~suppliers["replaced"]]
    highest = shared.groupby("section")[MEASURES].max()
    for group in group_touching(shared.drop_duplicates("section").set_index("section")):
        most = shared[shared["section"].isin(group.index)].groupby("supplier")["dangerous_tonnes"].max()
        listed = join((msg("{name} with {t:,.0f} t", name=name, t=tonnes) for name, tonnes in most.items()), ", ")
        cover = msg("Several suppliers cover {where}: {listed}", where=name_stretch(group), listed=listed)
        apart = 100 - 100 * most.min() / (most.max() or 1)
        message = msg("{cover} ({apart:.0f} % apart). For now they are added up.", cover=cover, apart=apart)
        correction = "\n".join(_replace(group.loc[[name]], highest.loc[name]) for name in group.index)
        yield _warn("goods_two_suppliers", group, message, msg("Take the higher value."), correction)


def find_changes(sections: pd.DataFrame, kind: str, limits: Limits, stops: Iterable[str]) -> Iterator[Finding]:
    """Report the jumps, spurs or steps. Sections that are shared, bare or replaced are left out."""
    sections = sections.set_index("section")
    is_plain = (sections["suppliers"] == 1) & ~sections["replaced"]
    tonnes = dict(zip(sections.index, sections[MEASURES].to_numpy(float), strict=True))
    for chain in _split(find_chains(sections, set(stops)), set(sections.index[is_plain])):
        for suspect in find_suspects(np.array([tonnes[name] for name in chain.sections]), chain.is_dead_end, limits):
            run = sections.loc[list(chain.sections)]
            if suspect.kind == kind and run["in_area"].iloc[max(suspect.start - 1, 0) : suspect.stop + 1].any():
                doubted = run.iloc[suspect.start : suspect.stop]
                correction = _replace(doubted, suspect.proposed)
                message = _describe(suspect, run, chain.points[suspect.point])
                yield _warn(f"goods_{kind}", doubted, message, join([REMEDIES[kind], LOADING]), correction)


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
    column, what = list(LABELS.items())[suspect.measure]
    if suspect.kind == "jump":
        before, inside, after = run[column].iloc[[suspect.start - 1, suspect.start, suspect.stop]]
        where = name_stretch(run.iloc[suspect.start : suspect.stop])
        odd = msg("{where} carries {t:,.0f} t of {what}", where=where, t=inside, what=what)
        return msg("{odd}, between {a:,.0f} t and {b:,.0f} t with no junction.", odd=odd, a=before, b=after)
    low, high = run.iloc[suspect.point - 1 : suspect.point + 1].sort_values(column).to_dict("records")
    values = {"what": what, "high": high["place"], "a": high[column], "low": low["place"], "b": low[column]}
    if suspect.kind == "spur":
        return msg(
            "The spur {high} carries {a:,.0f} t of {what}, but its only link {low} carries {b:,.0f} t.", **values
        )
    name, tonnes = low["from_name" if low["from_point"] == point else "to_name"], high[column] - low[column]
    step = msg("{t:,.0f} t of {what} appear or vanish at {at}", t=tonnes, what=what, at=f"{name} ({point})")
    return msg("{step}, which is no junction: {high} carries {a:,.0f} t and {low} {b:,.0f} t.", step=step, **values)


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


def _warn(check: str, sections: pd.DataFrame, message: str, remedy: str, correction: str) -> Finding:
    return Finding(check, "warning", message, remedy, ROLE, correction=correction, km=sections["length_m"].sum() / 1000)
