"""Seeded faults and ordinary years for the demo's valley, with a source for each role that it lacks."""

import shutil
import tomllib

import numpy as np
import pandas as pd
import shapely
import shapely.ops

from rescreen.examples.valley import YEARS, write_year
from rescreen.risk.bounds import Bounds
from rescreen.risk.harms import Harm
from rescreen.sources.role import get_role
from tests.support.series import update

LIMITS, LARGE_FALL = (0.01, 0.1, 1), 0.5
PLACES = ("east", "north")


def read_sources(folder):
    sources = tomllib.loads((folder / "rescreen.toml").read_text(encoding="utf-8"))["sources"]
    return {role: folder / source["location"] for role, source in sources.items()}


def list_measures(role, table):
    """Name the columns that hold a measured number."""
    kinds = {field.name: field.kind for field in get_role(role).fields}
    return [name for name in table if kinds.get(name) in ("number", "share") and not name.endswith("km")]


def move_values(folder, dice, spread=0.03):
    """Make an ordinary year: each measure moves by a few per cent, as a whole and in every row. No pipe is rebuilt."""
    for role, file in read_sources(folder).items():
        if file.suffix == ".csv" and role != "pipelines":
            table = pd.read_csv(file)
            for name in list_measures(role, table):
                table[name] = table[name] * (1 + dice.uniform(-spread, spread, len(table)))
                table[name] *= 1 + dice.uniform(-spread, spread)
            table.to_csv(file, index=False)


def change_unit(role, table, dice):
    if not (names := list_measures(role, table)):
        return None
    name = dice.choice(names)
    return table.assign(**{name: table[name] / dice.choice([3.6, 10, 365, 1000])})


def lose_block(role, table, dice):
    size = max(1, round(len(table) * dice.uniform(0.02, 0.3)))
    start = dice.integers(len(table) - size + 1)
    return table.drop(table.index[start : start + size])


def cut_short(role, table, dice):
    """End the file early, or the line if it is the only one."""
    if len(table) == 1 and "geometry" in table:
        line = shapely.from_wkt(table["geometry"].iloc[0])
        if line.geom_type == "LineString":
            return table.assign(geometry=shapely.ops.substring(line, 0, dice.uniform(0.2, 0.9), normalized=True).wkt)
    return table[: int(len(table) * dice.uniform(0.2, 0.9))]


def shift_places(role, table, dice):
    offset = dice.choice([100, 300, 1000]) * np.array([(0, 1), (0, -1), (1, 0), (-1, 0)][dice.integers(4)])
    if "geometry" in table:
        return table.assign(
            geometry=shapely.to_wkt(shapely.transform(shapely.from_wkt(table["geometry"]), offset.__add__))
        )
    return table.assign(east=table["east"] + offset[0], north=table["north"] + offset[1]) if "east" in table else None


FAULTS = {"unit": change_unit, "lost file": None, "lost block": lose_block, "shift": shift_places, "cut": cut_short}


def inject(folder, role, fault, dice):
    """Spoil one role's source, and tell whether this fault can befall it."""
    file = read_sources(folder)[role]
    if fault == "lost file":
        config = folder / "rescreen.toml"
        blocks = config.read_text(encoding="utf-8").split("\n\n")
        config.write_text("\n\n".join(one for one in blocks if f"[sources.{role}]" not in one), encoding="utf-8")
        return True
    spoilt = FAULTS[fault](role, pd.read_csv(file), dice) if file.suffix == ".csv" else None
    if spoilt is not None:
        spoilt.to_csv(file, index=False)
    return spoilt is not None


def is_understated(before, after):
    """Tell, without the gates' code, whether some place that was not green has a better colour by a large fall.

    A place with no element any more counts too. One that is unknown does not.
    """
    for mode, old in before.elements.items():
        new = after.elements.get(mode, old[:0])
        near = old[["geometry"]].set_geometry(old.interpolate(0.5, normalized=True)).sjoin_nearest(new, max_distance=50)
        positions = near.groupby(level=0)["index_right"].first().reindex(old.index, fill_value=-1).to_numpy()
        for harm in Harm:
            was, now = Bounds.read(old, harm).at_least, np.append(Bounds.read(new, harm).at_most, 0)[positions]
            if (
                (np.searchsorted(LIMITS, now) < np.searchsorted(LIMITS, np.nan_to_num(was))) & (now < LARGE_FALL * was)
            ).any():
                return True
    return False


def write_valley(folder):
    """Write the demo's second year, with speeds, tunnels, jobs and more beside its own sources."""
    write_year(folder, YEARS[-1])
    residents = pd.read_csv(read_sources(folder)["residents"])
    stations = pd.read_csv(read_sources(folder)["stations"])
    school = {"name": ["School"], "kind": "venue", "persons": 900, "east": 2_645_600, "north": 1_223_760}
    tables = {
        "jobs": residents.assign(persons=residents["persons"] * 0.6),
        "rail_detectors": stations[["name", *PLACES]],
        "rail_points": stations[["code", "name", *PLACES]].assign(line=700, km=[0, 4.05, 8.1]),
        "rail_speeds": {"line": 700, "from_km": [0, 3, 5], "to_km": [3, 5, 8.2], "speed_kmh": [100, 80, 100]},
        "rail_tunnels": {"name": ["West", "East"], "line": 700, "from_km": [1.5, 6.5], "to_km": [2, 7]},
        "special_objects": school,
        "road_attributes": {"road": ["West", "East"], "dangerous_share": [0.12, 0.1]},
    }
    with (folder / "rescreen.toml").open("a", encoding="utf-8") as config:
        for role, table in tables.items():
            if role not in read_sources(folder):
                pd.DataFrame(table).to_csv(folder / f"data/{role}.csv", index=False)
                config.write(
                    f'\n[sources.{role}]\nlocation = "data/{role}.csv"\n' + "cell_size_m = 100\n" * (role == "jobs")
                )
    return folder


def try_faults(folder, seed, each=None):
    """Inject `each` faults, or all, into each role in turn. Yield role, fault, status and whether it understates."""
    first = update(write_valley(folder / "first"))
    assert first.status == "published", first.reasons
    for number, role in enumerate(read_sources(folder / "first")):
        dice, count = np.random.default_rng([seed, number]), 0
        for fault in np.roll(list(FAULTS), seed + number).tolist():
            spoilt = shutil.copytree(folder / "first", folder / "spoilt", dirs_exist_ok=True)
            if count != each and inject(spoilt, role, fault, dice):
                later, count = update(spoilt, first), count + 1
                yield role, fault, later.status, later.result and is_understated(first.result, later.result)


def try_ordinary_year(folder, seed):
    first = update(write_valley(folder / "first"))
    move_values(write_valley(folder / "later"), np.random.default_rng(seed))
    return update(folder / "later", first)
