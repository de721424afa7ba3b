"""The register's classes for each mode, as tables with one row for each element."""

import hashlib
from dataclasses import dataclass, field

import geopandas as gpd
import numpy as np
import pandas as pd

from rescreen.errors import UsageError
from rescreen.messages import list_some, msg
from rescreen.register.names import CODES, ENDINGS, SHARES, TONNES, WATER_TRAFFIC
from rescreen.risk.bounds import Bounds
from rescreen.risk.criteria import assign_colours
from rescreen.risk.curves import round_half_up
from rescreen.risk.harms import Harm
from rescreen.risk.parameters import Parameters

LARGEST_VALUE = 9999
LARGEST_ID = 999_999_999_999


@dataclass(frozen=True)
class Classes:
    """Tables by the name of their class. The first holds the points, and refers to the others row by row."""

    tables: dict[str, pd.DataFrame]
    notes: list[str] = field(default_factory=list)


def list_results(elements: pd.DataFrame, parameters: Parameters) -> pd.DataFrame:
    """Return each harm's value and code. Where both bounds have one colour, the value is the upper one."""
    columns: dict[str, np.ndarray] = {}
    for harm, end in ENDINGS.items():
        bounds = Bounds.read(elements, harm)
        code = pd.Index(CODES).get_indexer(bounds.agree_on_colour(parameters))
        value = np.where(code > 0, np.fmax(bounds.at_least, bounds.at_most), np.nan).clip(max=LARGEST_VALUE)
        rounded = value.round(4)
        is_milder = pd.Index(CODES).get_indexer(assign_colours(rounded, parameters)) < code
        columns |= {f"AmpelWert{end}": (rounded + is_milder * 1e-4).round(4), f"AmpelCode{end}": code}
    return pd.DataFrame(columns, elements.index)


def describe_roads(elements: gpd.GeoDataFrame, owner: pd.Series, traffic_date: str, parameters: Parameters) -> Classes:
    segment = _cut(elements.get("segment", pd.Series(index=elements.index)), 256)
    points = {
        "ID": elements["element_id"],
        "IDLaenge": _round(elements["length_m"]),
        "Inhaber": owner,
        "Ort": elements.geometry,
        "StrassenNr": _cut(elements["road"], 256),
        **{f"SegmentName{end}": segment for end in ENDINGS.values()},
        "Streckentyp": np.where(elements["tunnel"] == "yes", "T", "O"),
        "Streckenbezeichnung": _cut(elements["place"], 1024),
    }
    shares = {official: _round(100 * elements[name]) for name, official in SHARES.items()}
    traffic = pd.DataFrame({"VDatum": traffic_date, "DTV": _round(elements["aadt"]), **shares})
    lost = [one for name, one in SHARES.items() if ((traffic[one] == 0) & (elements[name] > 0)).any()]
    note = msg("The register takes whole per cent, so shares under 0.5 % are 0: {names}.", names=", ".join(lost))
    tables = {"Datenpunkt": pd.DataFrame(points), "Verkehrsaufkommen": traffic}
    return Classes(tables | {"Ergebnis": list_results(elements, parameters)}, [note] if lost else [])


def describe_railways(elements: gpd.GeoDataFrame, parameters: Parameters) -> Classes:
    """`elements` have their `section`, and the tonnes and trains of their whole corridor."""
    segment = elements.get("segment", elements["place"]).replace("", None).fillna(elements["place"])
    points = {
        "ID": _number_elements(elements["element_id"]),
        "Ort": elements.geometry,
        "StreckenTyp": np.select([elements["tunnel"], elements["platforms_0_50"] > 0], ["T", "B"], "O"),
        "KMLinie": _cut(elements["line"], 40),
        "Netzsegment": _cut(elements["section"], 16),
        "KB_SegmentName": _cut(segment, 50),
        "ElementName": _cut(elements["element_id"], 50),
    }
    traffic = pd.DataFrame({official: _round(elements[name]) for name, official in TONNES.items()})
    notes: list[str] = []
    if (elements["goods_mark"] == "estimated").any():
        notes.append(msg("The tonnes of dangerous goods are estimated from gross freight tonnes."))
    if lacking := [
        TONNES[name] for name in WATER_TRAFFIC["rail"][:-1] if name not in elements["delivered_tonnes"].iloc[0]
    ]:
        note = msg("The delivery of goods lacks {names}. They are estimated, or 0 for LSPer.", names=", ".join(lacking))
        notes.append(note)
    traffic = traffic.fillna(0).assign(AnzReisezuege=_round(elements["passenger_trains_per_day"]))
    tables = {"Subelement": pd.DataFrame(points), "Verkehrsleistung": traffic}
    return Classes(tables | {"Ergebnis": list_results(elements, parameters)}, notes)


def describe_pipelines(elements: gpd.GeoDataFrame, owner: pd.Series, parameters: Parameters) -> Classes:
    if len(long := elements["element_id"][elements["element_id"].str.len() > 50]):
        raise UsageError(
            "The register takes ids of 50 characters. Shorten the line's name: {ids}.", ids=list_some(long, 1)
        )
    points = {"ID": elements["element_id"], "IDLeitung": _cut(elements["place"], 50), "Inhaber": owner}
    pipes = {
        "Stoff": "Erdgas",
        "MaxBetriebsdruck": elements["pressure_bar"].map("{:g} bar".format),
        "Aussendurchmesser": _round(elements["diameter_mm"]),
    }
    people = list_results(elements, parameters)[[f"AmpelWert{ENDINGS[Harm.PEOPLE]}"]]
    tables = {
        "Datenpunkt": pd.DataFrame(points).assign(Ort=elements.geometry, RepPunkt=False),
        "Leitungsparameter": pd.DataFrame(pipes),
        "Ergebnis": people.assign(AmpelWertOFG=0.0, AmpelWertGW=0.0),  # gas does not pollute water
    }
    return Classes(tables)


def _number_elements(ids: pd.Series) -> pd.Series:
    """Keep an id that is a number, and make one from the hash of any other, so that it stays between releases."""
    is_number = ids.str.fullmatch(r"[1-9][0-9]{0,11}")
    hashes = ids.map(lambda one: int(hashlib.sha256(one.encode()).hexdigest(), 16) % LARGEST_ID + 1)
    numbers = ids.where(is_number, "0").astype("int64").where(is_number, hashes).sort_index(key=lambda at: ids[at])
    while (is_taken := numbers.duplicated()).any():
        numbers = numbers.mask(is_taken, numbers % LARGEST_ID + 1)
    return numbers.reindex(ids.index)


def _round(values: pd.Series) -> pd.Series:
    return pd.Series(round_half_up(values.to_numpy(float)), values.index).astype("Int64")


def _cut(names: pd.Series, most: int) -> pd.Series:
    return names.astype("str").str.slice(0, most).replace("", None)
