"""A table with one row per road element, for `rescreen screen road`."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from rescreen.config.reading import ReadOptions
from rescreen.errors import DataError, raise_if_blocking
from rescreen.findings import Finding
from rescreen.messages import msg
from rescreen.risk.parameters import Parameters
from rescreen.risk.water.gaps import has_maps
from rescreen.road.defaults import ONLY_PEOPLE, fill_defaults
from rescreen.road.faults import Fault, encode_stated, list_faults, list_water_faults
from rescreen.road.method import inputs as road
from rescreen.road.rates import ROLES, find_rate_factors, renew_rates
from rescreen.road.roles.shared.fields import INPUT_FIELDS, SEGMENT, TUNNEL, settle_inputs
from rescreen.screening.mode import Inputs, Network, Rates
from rescreen.sources.cells.fields import Field, describe_range
from rescreen.sources.role import SourceFile
from rescreen.sources.tidy import Tidy, check_unique, find_fault
from rescreen.surroundings.water.inputs import read_with_maps

FIELDS = (
    Field("element_id", "code", ("Element", "Element-Nr", "id")),
    Field("length_km", "number", ("Elementlänge",), required=False, minimum=1e-6, unit="km"),
    *(replace(one, required=one.name in road.REQUIRED, may_be_empty=True) for one in INPUT_FIELDS),
    TUNNEL,
    SEGMENT,
    Field("length_m", "number", required=False, minimum=1e-3, unit="m"),
    Field("unknown_reason", required=False),
)
FEW_VEHICLES = 200


def list_defaults(parameters: Parameters) -> dict[str, object]:
    return road.list_defaults(parameters) | {"length_km": parameters["network.element_m"] / 1000, "tunnel": "no"}


def read_elements(path: Path, inputs: Inputs) -> Network:
    try:
        tidy = settle_inputs(read_with_maps(path, FIELDS))
    except DataError as error:
        raise DataError(*error.findings, *_check_the_rest(path, error.findings, inputs)) from None
    raise_if_blocking([*tidy.findings, *_check_rows(tidy, inputs.parameters)])
    rates = renew_rates(inputs)
    elements = _complete(tidy, rates, inputs.parameters)
    return Network(
        elements,
        findings=(*tidy.findings, *_report_quiet(tidy), *rates.findings, *_report_unused(inputs)),
        assumptions=(ONLY_PEOPLE,) if elements["drainage"].isna().any() and not has_maps(elements) else (),
    )


def _complete(tidy: Tidy, rates: Rates, parameters: Parameters) -> pd.DataFrame:
    table = tidy.table.drop(columns=["file", "row"] if "segment" in tidy.headers else ["file", "row", "segment"])
    length_m = table["length_m"].fillna(1000 * table.pop("length_km")).fillna(parameters["network.element_m"])
    renewed = find_rate_factors(table["road_type"], rates).reindex(table.index[table["rate_factor"].isna()])
    if renewed.notna().any(axis=None):
        table = table.combine_first(renewed)
    return fill_defaults(table, parameters).assign(length_m=length_m)


def _report_quiet(tidy: Tidy) -> list[Finding]:
    message = msg("Under {count} vehicles a day is very little for a through road.", count=FEW_VEHICLES)
    remedy = msg("Check that it is a count, and that no thousands mark was read as a decimal point.")
    return find_fault(tidy, tidy.table["aadt"] < FEW_VEHICLES, "aadt", "unusual", message, remedy, "warning")


def _report_unused(inputs: Inputs) -> list[Finding]:
    message, remedy = msg("A table of road elements does not use this source."), msg("Give its values as columns.")
    return [
        Finding("unused_source", "warning", message, remedy, role) for role in inputs.deliveries if role not in ROLES
    ]


def _check_rows(tidy: Tidy, parameters: Parameters) -> list[Finding]:
    findings = list(check_unique(tidy, "element_id"))
    for fault in _list_faults(tidy.table, encode_stated(tidy.table, parameters)):
        findings += find_fault(tidy, fault.is_faulty, fault.column, "inputs", fault.message, fault.remedy)
    return findings


def _list_faults(table: pd.DataFrame, inputs: road.Arrays) -> Iterator[Fault]:
    """List the faults of the rows. A release's own table says where it has no result, and may have gaps there."""
    is_screened = ((table["unknown_reason"] == "") & (table["tunnel"] != "yes")).to_numpy()
    for field in [one for one in FIELDS if one.name in road.REQUIRED]:
        is_empty = is_screened & road.is_missing(inputs, field.name)
        if field.choices:
            remedy = road.advise_choices(field.name)
        else:
            remedy = msg("Write {allowed}.", allowed=describe_range(*field.limits, field.unit))
        yield Fault(is_empty, field.name, msg("A value is needed, but the cell is empty."), remedy)
    is_at_odds = (table["length_m"] - 1000 * table["length_km"]).abs() > 1
    yield Fault(is_at_odds.to_numpy(), "length_km", "length_km and length_m differ.", msg("Keep one of them."))
    yield from list_faults(inputs)
    is_told = table.reindex(columns=["flags"])["flags"].astype("str").str.contains("water_incomplete")
    for fault in () if has_maps(table) else list_water_faults(table, inputs):
        yield fault._replace(is_faulty=fault.is_faulty & ~is_told.to_numpy())


def _check_the_rest(path: Path, known: tuple[Finding, ...], inputs: Inputs) -> list[Finding]:
    """Read again with the faulty cells emptied, so that one message can name all faults of the file."""
    file = SourceFile(path, path.name, ReadOptions(), inputs.crs)
    try:
        raw = file.read_table(FIELDS)
        cells = raw.cells.astype(object)
        for finding in [one for one in known if one.severity == "blocking" and one.column in cells]:
            cells.loc[list(finding.rows), finding.column] = np.nan
        lenient = [replace(one, required=False) for one in FIELDS]
        tidy = settle_inputs(file.tidy(replace(raw, cells=cells), lenient))
    except DataError:
        return []
    if "element_id" not in tidy.headers or tidy.table.empty:
        return []
    told = {(one.column, row) for one in (*known, *tidy.findings) for row in one.rows}
    absent = set(road.REQUIRED) - set(tidy.headers)
    found = [
        replace(one, rows=tuple(row for row in one.rows if (one.column, row) not in told))
        for one in _check_rows(tidy, inputs.parameters)
        if one.column not in absent
    ]
    return [one for one in (*tidy.findings, *found) if one.rows and one.severity == "blocking" and one not in known]
