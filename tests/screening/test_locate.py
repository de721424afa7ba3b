"""Finding and naming stretches as their owners do."""

import geopandas as gpd
import numpy as np
import pytest

from rescreen.errors import UsageError
from rescreen.screening.kilometres import name_stretch
from rescreen.screening.locate import find_element, find_stretch


def lay(prefix, north, **columns):
    east = 2_680_050 + 100.0 * np.arange(20)
    table = {"element_id": [f"{prefix}{n}" for n in range(20)], "line_id": prefix, "east": east, "north": north}
    table |= {"length_m": 100.0, "exceedance": np.arange(20) % 7 / 100, **columns}
    return gpd.GeoDataFrame(table, geometry=gpd.points_from_xy(east, [north] * 20), crs=2056)


KM = 0.05 + np.arange(20) / 10
ELEMENTS = {
    "rail": lay(
        "r",
        1_250_000,
        line="710",
        km=3 + KM,
        km_mark=["measured"] * 18 + ["estimated"] * 2,
        other_lines=["711 km 0.050; 9 km 7.000", "711 km 0.150"] + [""] * 18,
        place=["Zürich Oerlikon – Glattbrugg"] * 10 + ["Glattbrugg – Rümlang"] * 10,
        operating_point=["Zürich Oerlikon"] * 3 + ["Zürich Oerlikon Nord"] * 2 + [""] * 13 + ["Zürich HB"] * 2,
        segment=[""] * 5 + ["K 12"] * 3 + [""] * 12,
    ),
    "road": lay("s", 1_260_000, road="N1", km=np.append(294 + KM[:19], 294.05), place="N1 Nordring"),
    "pipeline": lay("p", 1_270_000, chainage_m=5 + 10.0 * np.arange(20), length_m=10.0, place="Ost 7"),
}


@pytest.mark.parametrize(
    ("text", "mode", "positions"),
    [
        ("710 km 4.22", "rail", [12]),
        ("Linie 710, KM 4,22", "rail", [12]),
        ("710 km 3.5 bis 3.2", "rail", [2, 3, 4]),
        ("710 km 4.61-4.62", "rail", [16]),
        ("711 km 0.16", "rail", [1]),
        ("a 1 km 294.52", "road", [5]),
        ("A01", "road", range(20)),
        ("ost 7 km 0.03–0.05", "pipeline", [3, 4]),
        ("oerlikon", "rail", [0, 1, 2]),
        ("Zurich Örlikon Nord", "rail", [3, 4]),
        ("ruemlang - glattbrugg", "rail", range(10, 20)),
        ("k 12", "rail", [5, 6, 7]),
        ("road:s3", "road", [3]),
        ("2680150,1250020", "rail", [1]),
    ],
)
def test_a_stretch_is_found_by_what_users_call_it(text, mode, positions):
    found = find_stretch(ELEMENTS, text)
    assert (found[0], list(found[1])) == (mode, list(positions))


def test_the_element_of_a_stretch_is_its_worst():
    assert find_element(ELEMENTS, "Rümlang") == ("rail", 13)


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("710 km 9", "has 710 km ≈3.0–5.0"),
        ("Zürich", "fits 'Zürich HB', 'Zürich Oerlikon'"),
        ("Zürich Oerlikun", "Did you mean 'Zürich Oerlikon'"),
        ("N1 km 294.05", "more than once"),
        ("", "no element"),
    ],
)
def test_what_is_not_one_place_is_refused(text, error):
    with pytest.raises(UsageError, match=error):
        find_stretch(ELEMENTS, text)


@pytest.mark.parametrize(
    ("mode", "first", "last", "name"),
    [
        ("rail", 2, 7, "710 km 3.2–3.7"),
        ("rail", 16, 20, "710 km ≈4.6–5.0"),
        ("road", 3, 4, "N1 km 294.3–294.4"),
        ("pipeline", 0, 12, "Ost 7 km 0.00–0.12"),
    ],
)
def test_a_stretch_is_found_again_by_its_name(mode, first, last, name):
    assert name_stretch(ELEMENTS[mode][first:last]) == name
    assert list(find_stretch(ELEMENTS, name)[1]) == list(range(first, last))


def test_a_release_without_kilometres_names_no_stretch():
    old = {"rail": ELEMENTS["rail"].drop(columns=["line", "km", "km_mark", "other_lines", "operating_point"])}
    assert name_stretch(old["rail"]) == ""
    assert list(find_stretch(old, "Oerlikon")[1]) == list(range(10))
