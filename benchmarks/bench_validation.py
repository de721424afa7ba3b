"""What puts so much of Zurich's motorways above green, one input at a time. Nothing here is timed."""

from collections.abc import Iterator
from dataclasses import replace

from benchmarks.measure import DATA, Result
from rescreen.release.computing.stages import compute_layers
from rescreen.reuse import MemoryCache
from rescreen.risk.parameters import load_parameters
from rescreen.screening.changes import Change
from rescreen.screening.mode import Inputs
from tests.support.saving import read_file

AREA = (2673000, 1236500, 2694000, 1258500)
FILES = {
    "residents": "population/zh-2023/BEVOELKERUNG_HA_P.csv",
    "road_axes": "astra-axes/ch.astra.nationalstrassenachsen.gdb",
    "road_counters": "astra-counts/2023-11/mst_locations.csv",
    "road_counts": "astra-counts/2025/Annual_results_ Measuring_station_adtwithclasses2025.csv",
    "road_accidents": "accidents/RoadTrafficAccidentLocations_cleaned.csv",
}
CHANGES = {
    "Tunnels from the map": Change("road", set={"lanes": 2}),
    "Tunnels and lanes from the map": Change("road"),
    "Without propane": Change("road", scale={"propane_share": 0}),
    "Without chlorine": Change("road", scale={"chlorine_share": 0}),
    "Half the share of dangerous goods": Change("road", scale={"dangerous_share": 0.5}),
    "Half the traffic": Change("road", scale={"aadt": 0.5}),
    "15,000 vehicles a day": Change("road", set={"aadt": 15_000}),
}


def measure() -> Iterator[Result]:
    if not DATA.is_dir():
        return
    deliveries = {role: read_file(role, DATA / file) for role, file in FILES.items()}
    inputs = Inputs(deliveries, load_parameters(), AREA, reuse=MemoryCache())
    yield count_km("No map", inputs)
    mapped = deliveries | {"road_map": read_file("road_map", DATA / "osm/motorways.geojson")}
    for name, change in CHANGES.items():
        yield count_km(name, replace(inputs, deliveries=mapped, changes=(change,)))


def count_km(name: str, inputs: Inputs) -> Result:
    km = compute_layers(inputs)["road"].elements.groupby("colour")["length_m"].sum().drop("unknown") / 1000
    return Result(name, f"{km.round(1).to_dict()}: {1 - km['green'] / km.sum():.0%} above green", "none", True)
