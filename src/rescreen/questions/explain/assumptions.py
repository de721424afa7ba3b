"""Which of a mode's assumptions bear on one element. One that is not listed here bears on all."""

from collections.abc import Callable, Iterable

from rescreen.pipeline import build as pipeline
from rescreen.questions.records import Record
from rescreen.rail.attributes import platforms, speeds, switches, traffic, tunnels
from rescreen.road import build as road
from rescreen.surroundings import people
from rescreen.surroundings.water import surface, wells

Test = Callable[[Record], bool]


def _is_guessed(attribute: str) -> Test:
    return lambda element: element.get(f"{attribute}_mark") in ("estimated", "default", "missing")


def _has_any(*starts: str) -> Test:
    """Test whether a column that begins in one of these ways holds more than nothing."""
    return lambda element: any(one for name, one in element.items() if name.startswith(starts) and name[-5:] != "_mark")


NEAR_PLATFORMS = _has_any("platforms_0_", "platforms_50_", "platforms_250_")
BEARS_ON: dict[str, Test] = {
    people.JOBS_ESTIMATED: _is_guessed("jobs"),
    switches.NO_SWITCHES: _is_guessed("switches"),
    speeds.NO_SPEEDS: lambda element: element.get("speed_kmh") is None,
    traffic.ABSENT_IS_NONE: lambda element: any(flag in (element["flags"] or "") for flag in traffic.FLAGS),
    tunnels.UNPLACED: _is_guessed("tunnel"),
    tunnels.OFF_MAP: lambda element: element.get("tunnel_mark") == "default",
    tunnels.FROM_MAP: lambda element: element.get("tunnel_mark") == "estimated",
    platforms.FROM_BOARDINGS: NEAR_PLATFORMS,
    platforms.AT_THE_POINT: NEAR_PLATFORMS,
    platforms.ON_STRIPS: NEAR_PLATFORMS,
    road.DEFAULT_GOODS: _is_guessed("dangerous_share"),
    road.ONLY_PEOPLE: lambda element: element.get("drainage") is None,
    pipeline.WITH["roads"]: _has_any("busiest_road_aadt"),
    pipeline.WITH["railways"]: _has_any("busiest_railway_trains"),
    surface.NEAREST_ONLY: _has_any("water_distance_m"),
    wells.ZONES_AS_WELLS: _has_any("well_distance_m", "protection_zone"),
}


def select_assumptions(assumptions: Iterable[str], element: Record) -> list[str]:
    return [sentence for sentence in assumptions if sentence not in BEARS_ON or BEARS_ON[sentence](element)]
