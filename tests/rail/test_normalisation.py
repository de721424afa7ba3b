import re

import pytest

from rescreen.errors import UsageError
from rescreen.rail.attributes.normalisation import solve_speed_factor, solve_switch_factor
from tests.support.rail import (
    list_findings,
    make_elements,
    make_goods,
    make_places,
    make_points,
    make_tracks,
    screen_rail,
)

TABLES = {
    "rail_tracks": make_tracks(),
    "rail_points": make_points(),
    "rail_goods": make_goods(BC=700_000),
    "rail_speeds": {"line": 700, "to_km": [12.5, 16], "speed_kmh": [70, 120]},
    "rail_switches": make_places(*((2 + at / 25, 0) for at in range(7)), (4, 0), (4.01, 0), (4.02, 0)),
}
OLD = {"speed_method": "uniform", "switch_method": "circle"}
CHANGED = {"previous_speed_method": "uniform", "previous_switch_method": "circle"}


def sum_releases(layer):
    return (layer.elements.filter(like="_releases").sum(axis=1) * layer.elements["length_m"] / 100).sum()


@pytest.mark.parametrize("names", [["speed"], ["switch"], ["speed", "switch"]])
def test_a_change_of_method_keeps_the_networks_total(names, tmp_path):
    old = {f"{name}_method": OLD[f"{name}_method"] for name in names}
    changed = {f"previous_{key}": value for key, value in old.items()}
    before, plain, after = (screen_rail(tmp_path, settings, **TABLES) for settings in (old, {}, changed))
    assert sum_releases(after) / sum_releases(before) == pytest.approx(1, rel=1e-9)
    assert abs(sum_releases(plain) / sum_releases(before) - 1) > 0.01
    assert after.tables["normalisation"]["method_of"].tolist() == names
    if names == ["switch"]:
        assert set(after.elements.query("switch_class != 'high'")["normalisation_factor"]) == {1}


def test_a_real_change_is_left_alone(tmp_path):
    normalised = screen_rail(tmp_path, CHANGED, **TABLES)
    busier = screen_rail(tmp_path, CHANGED, **TABLES | {"rail_goods": make_goods(usual=800_000, BC=1_400_000)})
    assert sum_releases(busier) / sum_releases(normalised) == pytest.approx(2, rel=1e-9)

    remedies = " ".join(finding.remedy for finding in list_findings(normalised, "normalisation"))
    kept = {name: float(value) for name, value in re.findall(r"rail\.(\w+) = ([\d.]+)", remedies)}
    assert sum_releases(screen_rail(tmp_path, kept, **TABLES)) == sum_releases(normalised)
    slower = TABLES | {"rail_speeds": TABLES["rail_speeds"] | {"speed_kmh": [70, 80]}}
    ratio = screen_rail(tmp_path, kept, **slower).elements["exceedance"] / normalised.elements["exceedance"]
    assert set(ratio.round(9)) == {1, round(1 / 1.3, 9)}


def test_the_reports_speed_factor(parameters):
    old, new = make_elements(speed_kmh=80.0), make_elements(speed_kmh=float("nan"))
    assert solve_speed_factor(old, new, parameters) == pytest.approx(0.885, abs=5e-4)


def test_a_total_that_the_top_class_cannot_keep_is_refused(parameters):
    with pytest.raises(UsageError, match="no rate of the class 'high'"):
        solve_switch_factor(make_elements(), make_elements(switch_class="medium"), parameters)
