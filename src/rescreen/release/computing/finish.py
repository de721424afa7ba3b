"""What every mode's screened elements get before they are published."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from rescreen.findings import Finding
from rescreen.messages import list_some, msg
from rescreen.network.elements import keep_rows
from rescreen.register import official
from rescreen.risk.curves import locate_owners
from rescreen.risk.parameters import Parameters
from rescreen.screening.harms import HARM_COLUMNS
from rescreen.screening.layer import LEADING_COLUMNS, OWN_PREFIX, Layer, Supplement
from rescreen.screening.mode import Column, Inputs, Mode, Network
from rescreen.screening.segments import screen_segments
from rescreen.screening.stretches import draw_zones, find_stretches
from rescreen.surroundings.regions import add_regions


def finish_layer(mode: Mode, network: Network, curves: pd.DataFrame, inputs: Inputs) -> Layer:
    elements, rates, parameters = network.elements, network.rates, inputs.parameters
    columns = _list_columns(mode, elements)
    published = annotate(mode, elements, parameters)[[*columns, "geometry"]]
    regions = add_regions(published, inputs)
    for more in (regions, _keep_own_columns(elements, [*columns, *regions.columns])):
        if more.columns:
            columns |= more.columns
            published = join_columns(published, more.values)[[*columns, "geometry"]]
    links = pd.DataFrame(columns=["element_id", "role", "file", "row"]) if network.links is None else network.links
    ids = pd.CategoricalDtype(published["element_id"])
    zones = inputs.reuse(
        draw_zones, published[["line_id", "geometry"]], mode.method.measure_zones(elements, parameters)
    )
    return Layer(
        mode=mode.name,
        elements=published,
        columns=columns,
        curves=_keep_rows_of(ids, curves),
        links=_keep_rows_of(ids, links),
        tables={
            **rates.tables,
            **network.tables,
            **mode.tabulate(published),
            **regions.tables,
            **official.compare_colours(published),
            **screen_segments(published, curves, parameters),
        },
        hot_spots=find_stretches(published, ("orange", "red")),
        zones=zones,
        rates=rates.values,
        basis=mode.method.describe_basis(parameters),
        assumptions=network.assumptions,
        findings=(*rates.findings, *network.findings, *report_flags(mode, elements)),
    )


def _keep_own_columns(elements: pd.DataFrame, taken: list[str]) -> Supplement:
    """Return the user's further columns. One with a name that is taken, in any letter case, gets `own_` before it."""
    taken, names = [name.lower() for name in (*taken, "geometry", "geom", "fid", "mode")], {}
    for column in [name for name in elements if name.startswith(OWN_PREFIX)]:
        name = column.removeprefix(OWN_PREFIX)
        while name.lower() in taken:
            name = f"own_{name}"
        names[column] = name
        taken.append(name.lower())
    about = Column("A further column of the supplied elements")
    return Supplement(pd.DataFrame(elements[list(names)]).rename(columns=names), dict.fromkeys(names.values(), about))


def annotate(mode: Mode, elements: pd.DataFrame, parameters: Parameters) -> pd.DataFrame:
    """Add `basis`, `estimated` and `flags`, so that each row says how far it can be trusted."""
    notes = {
        "basis": mode.method.describe_basis(parameters).label,
        "estimated": _join_names(find_estimates(mode, elements), len(elements)),
        "flags": _join_names(_find_flags(mode, elements), len(elements)),
    }
    return join_columns(elements, pd.DataFrame(notes, elements.index))


def join_columns(elements: pd.DataFrame, columns: pd.DataFrame) -> pd.DataFrame:
    """Add the columns, in the place of any with the same names."""
    if len(doubled := elements.columns.intersection(columns.columns)):  # GeoPandas copies all on any drop
        elements = elements.drop(columns=doubled)
    return pd.concat([elements, columns], axis=1)


def find_estimates(mode: Mode, elements: pd.DataFrame) -> dict[str, np.ndarray]:
    """Say for each attribute which elements have it from an estimate or a default."""
    marks = [name for name in _list_columns(mode, elements) if name.endswith("_mark") and name in elements]
    return {mark.removesuffix("_mark"): elements[mark].isin(["estimated", "default"]).to_numpy() for mark in marks}


def report_flags(mode: Mode, elements: pd.DataFrame, named_by: str = "place") -> Iterator[Finding]:
    for name, is_flagged in _find_flags(mode, elements).items():
        if is_flagged.any():
            km = elements["length_m"][is_flagged].sum() / 1000
            places = list_some(elements[named_by][is_flagged].unique(), 3)
            message = msg("{km:,.1f} km ({places}): {flag}.", km=km, places=places, flag=msg(mode.flags[name]))
            yield Finding(
                name, "warning", message, msg("See '{name}' in the column 'flags'.", name=name), role=mode.name
            )


def _find_flags(mode: Mode, elements: pd.DataFrame) -> dict[str, np.ndarray]:
    return {name: elements[f"flag_{name}"].to_numpy(bool) for name in mode.flags if f"flag_{name}" in elements}


def _list_columns(mode: Mode, elements: pd.DataFrame) -> dict[str, Column]:
    """Put each mark after the last of the columns that it speaks for."""
    columns = dict(LEADING_COLUMNS)
    marks = {column.mark for column in mode.columns.values()}
    for name, column in {**HARM_COLUMNS, **mode.columns, **official.COLUMNS}.items():
        if name in elements and name not in marks:
            columns[name] = column
            if column.mark:
                columns.pop(column.mark, None)
                columns[column.mark] = Column(
                    "How the value was found: measured, corrected, estimated, default, missing"
                )
    return columns


def _join_names(masks: Mapping[str, np.ndarray], count: int) -> pd.api.extensions.ExtensionArray:
    """For each row, list the names whose mask holds. Rows share few patterns, so each is joined once."""
    if not masks:
        return pd.array([""] * count, "str")
    table = pd.DataFrame(masks)
    pattern = table.groupby(list(masks), sort=False).ngroup().to_numpy()
    examples = table.iloc[np.unique(pattern, return_index=True)[1]].to_numpy()
    return pd.array([", ".join(table.columns[row]) for row in examples], "str").take(pattern)


def _keep_rows_of(ids: pd.CategoricalDtype, table: pd.DataFrame) -> pd.DataFrame:
    """Keep the rows of these elements, with ids as categories in their order, however the table was made."""
    codes = locate_owners(table, ids.categories)
    table = table.assign(element_id=pd.Categorical.from_codes(codes, dtype=ids, validate=False))
    return keep_rows(table, codes >= 0)
