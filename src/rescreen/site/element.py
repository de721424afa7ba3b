"""What a case takes from a rail element. All of it is an estimate."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from rescreen.errors import UsageError
from rescreen.messages import msg
from rescreen.network.bands import count_in_bands, trace_stretch
from rescreen.rail.corridors import sum_corridor
from rescreen.rail.method.frequency import TONNES
from rescreen.risk.bounds import reopen
from rescreen.risk.parameters import Parameters
from rescreen.screening.locate import find_element
from rescreen.screening.mode import Inputs, Surroundings
from rescreen.site.method.events import list_bands
from rescreen.site.method.land_use import list_land_uses, spread_persons
from rescreen.surroundings.people import find_jobs, gather_people

CLASSES = ("3", "2.1", "2.3")  # of the substances in TONNES
USES = ("homes", "industry")  # whose presence residents and jobs take
WAGON_NOTE = msg(
    "Wagons are estimated as the element's weighted tonnes of petrol (class 3), propane (2.1) and "
    "chlorine (2.3) over the wagon loads. The element says nothing of classes 1.1 and 5."
)
SPEED_NOTE = msg("The element has no speed of passenger trains. For mechanical impact, state it as speed_kmh.")
PEOPLE_NOTE = msg(
    "People are estimated from the residents and jobs beside the stretch, present as in homes and "
    "industry. Passengers, pupils, customers and visitors are not among them."
)


@dataclass(frozen=True)
class Estimate:
    wagons: dict[str, float] | None = None
    people: np.ndarray | None = None
    traffic: dict[str, float] = field(default_factory=dict)  # speed_kmh and trains_per_day, where known
    notes: tuple[str, ...] = ()
    parameters: tuple[str, ...] = ()  # the names of those that it rests on

    def add(self, wagons: dict[str, float], people: np.ndarray | None) -> tuple[dict | None, np.ndarray | None]:
        """Add a case's own wagons and people. What is unknown stays so."""
        known = self.wagons or {}
        wagons = {name: known.get(name, 0) + wagons.get(name, 0) for name in sorted(known | wagons)}
        return self.wagons and wagons, self.people if self.people is None or people is None else self.people + people


@dataclass(frozen=True)
class Element:
    table: gpd.GeoDataFrame
    position: int
    inputs: Inputs

    @property
    def row(self) -> pd.Series:
        return self.table.iloc[self.position]

    def estimate(self, length_m: float, parameters: Parameters) -> Estimate:
        row = self.row
        if reopen(self.table.iloc[[self.position]])["unknown_reason"].iloc[0]:
            return Estimate(notes=(msg("There is no verdict: {reason}.", reason=msg(row["unknown_reason"])),))
        tonnes = self.table[list(TONNES)].to_numpy(float)
        if "neighbours" in self.table:  # the lines beside it put the same people at risk
            tonnes = sum_corridor(self.table, tonnes, skip_unknown=True)
        wagons = tonnes[self.position] / parameters["rail.wagon_loads_t"]
        freight_trains = row["freight_gross_tonnes"] / parameters["site.freight_train_t"] / 365
        trains = np.nansum([row["passenger_trains_per_day"], freight_trains])
        traffic = {"speed_kmh": float(row["speed_kmh"]), "trains_per_day": float(trains)}
        goods = ["rail.dangerous_share", "rail.estimated_shares"] if row["goods_mark"] == "estimated" else []
        beside = self._estimate_people(length_m, parameters)
        return Estimate(
            dict(zip(CLASSES, wagons.tolist(), strict=True)),
            beside.people,
            {name: value for name, value in traffic.items() if value > 0},
            (WAGON_NOTE, *beside.notes, SPEED_NOTE),
            ("rail.wagon_loads_t", "site.freight_train_t", *goods, *beside.parameters),
        )

    def _estimate_people(self, length_m: float, parameters: Parameters) -> Estimate:
        line, added_m = trace_stretch(self.table, self.position, length_m)
        limits = list(list_bands(parameters).values())
        outline = shapely.segmentize([line, line.buffer(limits[-1], cap_style="flat")], limits[0])
        places = pd.DataFrame(shapely.get_coordinates(outline), columns=["east", "north"])
        found = gather_people(places, self.inputs, limits[-1])
        if (found.columns["unknown_reason"] != "").any():
            return Estimate(notes=(msg("Societal risk is unknown: the bands reach beyond the residents' coverage."),))
        uses = list_land_uses(parameters)
        if missing := [use for use in USES if use not in uses]:
            raise UsageError("site.land_uses: an element's people need the use '{use}'. Add its row.", use=missing[0])
        cells = found.nearby["residents"], find_jobs(Surroundings(found.nearby, parameters))
        people = [spread_persons(count_in_bands(line, cells[at], limits), uses[use]) for at, use in enumerate(USES)]
        notes = [PEOPLE_NOTE, *found.assumptions]
        if added_m >= 1:
            notes.append(msg("The network ends within the stretch, so {m:,.0f} m of it run straight on.", m=added_m))
        names = ("people.jobs_per_resident",) if found.assumptions else ()
        return Estimate(people=np.add(*people), notes=tuple(notes), parameters=names)


def locate_element(
    name: str | tuple[float, float], file: str, elements: Mapping[str, gpd.GeoDataFrame], inputs: Inputs
) -> Element:
    if "rail" not in elements:
        raise UsageError("{file}, element: the release has no railway. State wagons and people instead.", file=file)
    try:
        text = name if isinstance(name, str) else f"{name[0]:f},{name[1]:f}"
        _, position = find_element({"rail": elements["rail"]}, text)
    except UsageError as error:
        raise UsageError("{file}, element: {error}", file=file, error=error.message) from None
    return Element(elements["rail"], position, inputs)
