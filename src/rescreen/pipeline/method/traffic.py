"""The layers of people who pass by: on roads, and in passenger trains."""

import numpy as np
import pandas as pd
import shapely

from rescreen.network.elements import divide_lengths
from rescreen.network.lines import Ruler
from rescreen.pipeline.method.exposure import Pairs, list_outcomes, list_shares, pair_up, sum_exposed
from rescreen.risk.parameters import Parameters

HAIR_M = 1e-6


def cut_roads(roads: pd.DataFrame, parameters: Parameters) -> pd.DataFrame:
    """Turn lines with `aadt` into points with the `persons` who are there at any moment."""
    lines, road = shapely.get_parts(roads["geometry"].to_numpy(), return_index=True)
    pieces = _cut(lines, parameters["pipeline.road_piece_length"])
    vehicles_per_km = roads["aadt"].to_numpy(float)[road][pieces["line"]] / (24 * parameters["pipeline.road_speed"])
    persons = vehicles_per_km * parameters["pipeline.persons_per_vehicle"] * pieces["length_m"] / 1000
    return pieces[["east", "north"]].assign(persons=persons)


def cut_railways(railways: pd.DataFrame, parameters: Parameters) -> pd.DataFrame:
    """Turn lines with `passenger_trains_per_day` into pieces, with the `chance` that a train ends there.

    A train covers pieces whose `position` is consecutive. At a junction it takes the straightest way.
    """
    shapes = railways["geometry"].to_numpy()
    tracks = _merge(_loosen_branches(_merge(shapes)))
    pieces = _cut(tracks, parameters["pipeline.track_piece_length"])
    middles = shapely.points(pieces[["east", "north"]].to_numpy())
    _, railway = shapely.STRtree(shapes).query_nearest(middles, all_matches=False)
    hours_per_piece = pieces["length_m"] / 1000 / parameters["pipeline.train_speed"]
    return pieces[["east", "north"]].assign(
        chance=railways["passenger_trains_per_day"].to_numpy(float)[railway] * hours_per_piece / 24,
        position=np.arange(len(pieces)) + pieces["line"] * _count_train_pieces(parameters),
    )


def list_road_outcomes(pipes: pd.DataFrame, pieces: pd.DataFrame, parameters: Parameters) -> pd.DataFrame:
    """List one outcome per element and scenario, with everyone on the roads outdoors."""
    [deaths] = sum_exposed(pipes, pieces, parameters, ["outdoors"])
    element, scenario = np.nonzero(deaths)
    outcomes = pd.DataFrame({"element": element, "scenario": scenario, "deaths": deaths[element, scenario]})
    return list_outcomes([outcomes.assign(situation=0, share=list_shares(parameters)[scenario])])


def list_railway_outcomes(pipes: pd.DataFrame, pieces: pd.DataFrame, parameters: Parameters) -> pd.DataFrame:
    """List one outcome per element, scenario and position of a train, with its passengers indoors."""
    found = pair_up(pipes, pieces, parameters, ["indoors"])
    return list_outcomes([_move_trains(pairs, pieces, parameters) for pairs in found])


def _move_trains(pairs: Pairs, pieces: pd.DataFrame, parameters: Parameters) -> pd.DataFrame:
    """Lay the pieces in reach in one row, with room for a train after each stretch, and slide one along."""
    count = _count_train_pieces(parameters)
    element, piece = pairs.element, pairs.place
    steps = np.full(len(piece), count)
    ahead = np.minimum(np.diff(pieces["position"].to_numpy()[piece]), count)
    steps[:-1] = np.where(np.diff(element) == 0, ahead, count)
    row = np.zeros(count - 1 + steps.sum())
    row[count - 1 + steps.cumsum() - steps] = pairs.lethality["indoors"]
    covered = sum(row[start : start + steps.sum()] for start in range(count))
    outcomes = pd.DataFrame({"element": np.repeat(element, steps), "scenario": pairs.scenario.number, "situation": 0})
    share = np.repeat(pieces["chance"].to_numpy()[piece], steps) * pairs.scenario.share
    return outcomes.assign(deaths=covered * (parameters["pipeline.persons_per_train"] / count), share=share)


def _count_train_pieces(parameters: Parameters) -> int:
    return max(1, int(parameters["pipeline.train_length"] / parameters["pipeline.track_piece_length"] + 0.5))


def _merge(lines: np.ndarray) -> np.ndarray:
    """Join lines wherever just two of them meet."""
    return shapely.get_parts(shapely.line_merge(shapely.MultiLineString(list(shapely.get_parts(lines)))))


def _loosen_branches(tracks: np.ndarray) -> np.ndarray:
    """At each junction, move all ends but the two that run straightest aside, so that those merge."""
    points, track = shapely.get_coordinates(tracks, return_index=True)
    first, last = (np.searchsorted(track, np.arange(len(tracks)), side) for side in ("left", "right"))
    ends, inner = np.append(first, last - 1), np.append(first + 1, last - 2)
    heading = np.arctan2(*(points[inner] - points[ends]).T)
    node, counts = np.unique(points[ends], axis=0, return_inverse=True, return_counts=True)[1:]
    for at in (np.flatnonzero(node == junction) for junction in np.flatnonzero(counts > 2)):
        bends = np.cos(heading[at, None] - heading[at])
        branches = np.delete(at, np.unravel_index(bends.argmin(), bends.shape))
        points[ends[branches], 0] += HAIR_M * np.arange(1, len(branches) + 1)
    return shapely.set_coordinates(tracks.copy(), points)


def _cut(lines: np.ndarray, target_m: float) -> pd.DataFrame:
    """Cut each line into equal pieces of about this length, each known by its midpoint."""
    ruler = Ruler(lines)
    line, _, start_m, end_m = divide_lengths(ruler.length_m, target_m)
    east, north = ruler.locate(line, (start_m + end_m) / 2).T
    return pd.DataFrame({"line": line, "east": east, "north": north, "length_m": end_m - start_m})
