"""The chapters of an actualisation: which columns each treats, and how the method finds them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fnmatch import filter as match

from rescreen.messages import msg
from rescreen.outputs.labels import name_column
from rescreen.screening.mode import Column


@dataclass(frozen=True)
class Topic:
    title: str
    columns: tuple[str, ...]  # the first is mapped; in TOPICS they are patterns
    method: str = ""


TOPICS = (
    Topic(
        msg("Dangerous goods"),
        ("dangerous_tonnes", "petrol_tonnes", "propane_tonnes", "chlorine_tonnes"),
        msg(
            "The net tonnes of each line and UN number are laid on the elements between its operating points, added "
            "up where lines share an element, and weighted to the lead substances. Without a delivery, they are "
            "estimated as a share of the gross freight tonnes."
        ),
    ),
    Topic(
        msg("Trains"),
        ("passenger_trains_per_day", "freight_gross_tonnes"),
        msg(
            "The yearly counts of each section, in both directions, are laid on its elements. Passenger trains are "
            "given per day."
        ),
    ),
    Topic(
        msg("Speed of freight trains"),
        ("speed_kmh",),
        msg(
            "Of all speeds given at an element, the mean is rounded to a class of 10 km/h, from 30 to 100 km/h. The "
            "class sets a factor on the release rate."
        ),
    ),
    Topic(
        msg("Hot-box detectors"),
        ("detector_better_km", "detector_worse_km"),
        msg(
            "The distance along the track to the nearest detector is measured in both directions. An element without "
            "one is in the worst class."
        ),
    ),
    Topic(
        msg("Switches"),
        ("switch_class", "switches", "switches_500"),
        msg(
            "The switches in main tracks near an element's midpoint are counted. Their number sets its class, and the "
            "class its release rate."
        ),
    ),
    Topic(
        msg("Road traffic"),
        ("aadt", "heavy_share"),
        msg(
            "An element takes the traffic and the share of heavy goods vehicles of its stretch, or else of the "
            "nearest counter along its road."
        ),
    ),
    Topic(
        msg("Road accidents"),
        ("accident_factor",),
        msg(
            "The accidents on record are pooled in blocks along the road, and set against those that its traffic and "
            "type lead to expect. The ratio is drawn towards 1 where accidents are few, and scales the release rate."
        ),
    ),
    Topic(
        msg("Pipes"),
        ("pressure_bar", "diameter_mm", "wall_mm", "cover_m"),
        msg(
            "Each element takes the values of its pipe from the operator's data. They set the rate of ruptures and "
            "the reach of a fire."
        ),
    ),
    Topic(
        msg("Residents"),
        ("residents_50_*", "residents_*"),
        msg("Residents are counted in rings round each element's midpoint, and given per km² of the ring."),
    ),
    Topic(
        msg("Jobs"),
        ("jobs_50_*", "jobs_*"),
        msg(
            "Full-time jobs are counted in the same rings as residents. Where no source covers them, they are "
            "estimated from the residents."
        ),
    ),
    Topic(
        msg("People on platforms"),
        ("platforms_*",),
        msg(
            "The people present by day follow from a station's boardings and alightings and a usual stay. They are "
            "spread over its platforms, and counted in the same rings."
        ),
    ),
)


def list_topics(columns: Mapping[str, Column]) -> Iterator[Topic]:
    """List a mode's chapters. A marked column with classes that no topic claims gets one of its own."""
    left = [
        name for name, one in columns.items() if one.mark and (one.classes or name in ("speed_kmh", "switch_class"))
    ]
    for topic in TOPICS:
        if names := tuple(dict.fromkeys(name for pattern in topic.columns for name in match(left, pattern))):
            left = [name for name in left if name not in names]
            yield Topic(topic.title, names, topic.method)
    yield from (Topic(name_column(name, columns[name], with_unit=False), (name,)) for name in left)


def name_marks(columns: Mapping[str, Column]) -> dict[str, str]:
    """Name what each mark speaks for: its topic, or else its first column."""
    titles: dict[str, str] = {one.mark: name_column(name, one, False) for name, one in reversed([*columns.items()])}
    for topic in list_topics(columns):
        if len(marks := {columns[name].mark for name in topic.columns}) == 1:
            titles[marks.pop()] = topic.title
    return titles
