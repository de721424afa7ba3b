import pickle
from dataclasses import replace
from functools import partial
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from rescreen.modes import MODE_NAMES, get_mode
from rescreen.outputs.write import write_results
from rescreen.release.computing import batches, stages
from rescreen.release.computing.stages import add_attributes, screen_layer, surround_elements
from rescreen.release.computing.tiles import cut_tiles, join_tiles, run_tile
from rescreen.screening.mode import Surroundings
from rescreen.store.cache import DiskCache
from tests.support.region import make_region
from tests.support.workspaces import screen_workspace

pytestmark = pytest.mark.long
TILES_M = [*np.random.default_rng(8).uniform([700, 2000], [1200, 4000]).round(1), 1e6]


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    return screen_workspace(make_region(tmp_path_factory.mktemp("region"))).load_inputs()


def spread_in_tiles(tile_m, stage, mode_name, elements, surroundings):
    tiles = [pickle.loads(pickle.dumps(tile)) for tile in cut_tiles(stage, mode_name, elements, surroundings, tile_m)]
    return join_tiles(elements, map(run_tile, reversed(tiles)))


def write_mode(folder, mode, inputs, *spread):
    write_results(folder, screen_layer(mode, add_attributes(mode, inputs, *spread), inputs, *spread))
    return {file.name: file.read_bytes() for file in folder.rglob("*.*")}


@pytest.mark.parametrize("tile_m", TILES_M)
@pytest.mark.parametrize("name", MODE_NAMES)
def test_any_size_of_tile_gives_the_same_bits(inputs, name, tile_m, tmp_path):
    whole = write_mode(tmp_path / "whole", get_mode(name), inputs)
    tiled = write_mode(tmp_path / "tiled", get_mode(name), inputs, partial(spread_in_tiles, tile_m))
    assert [file for file in whole if whole[file] != tiled[file]] == []


def test_the_region_has_something_in_every_layer_of_its_pipelines(inputs):
    mode = get_mode("pipeline")
    layer = screen_layer(mode, add_attributes(mode, inputs), inputs)
    assert set(layer.curves["curve"]) == {"population", "roads", "railways"}
    assert layer.elements["special_persons"].max() > 0


@pytest.mark.parametrize("name", ["rail", "road"])
def test_the_region_has_harm_to_water_and_a_corridor(inputs, name):
    mode = get_mode(name)
    elements = screen_layer(mode, add_attributes(mode, inputs), inputs).elements
    assert (elements[["exceedance_surface_water_at_most", "exceedance_groundwater_at_most"]].max() > 0).all()
    assert name == "road" or (elements["neighbours"] != "").sum() > 50


@pytest.mark.parametrize("batch", [37, 100])
def test_roads_in_batches_give_the_same_bits(inputs, batch, tmp_path, monkeypatch):
    whole = write_mode(tmp_path / "whole", get_mode("road"), inputs)
    monkeypatch.setattr(batches, "BATCH", batch)
    assert write_mode(tmp_path / "batches", get_mode("road"), inputs) == whole


def test_only_the_batch_of_roads_that_changed_is_screened_again(inputs, tmp_path, monkeypatch):
    monkeypatch.setattr(batches, "BATCH", 50)
    elements, cache = add_attributes(get_mode("road"), inputs).elements.drop(columns="geometry"), DiskCache(tmp_path)
    surroundings = Surroundings({}, inputs.parameters, cache)
    before = stages.run_whole(stages.screen_elements, "road", elements, surroundings).results
    elements.loc[60, "aadt"] *= 2
    after = stages.run_whole(stages.screen_elements, "road", elements, surroundings).results
    assert cache.computed == -(-len(elements) // 50) + 1
    assert list(np.flatnonzero(after["expected_deaths"] > before["expected_deaths"])) == [60]


@pytest.mark.parametrize("name", MODE_NAMES)
def test_a_halo_of_half_the_width_would_be_noticed(inputs, name, tmp_path, monkeypatch):
    mode = get_mode(name)
    halved = {"measure_halo": lambda *arguments: mode.method.measure_halo(*arguments) / 2}
    narrow = replace(mode, method=SimpleNamespace(**vars(mode.method) | halved))
    monkeypatch.setattr("rescreen.release.computing.tiles.get_mode", lambda _: narrow)
    tiled = write_mode(tmp_path / "tiled", mode, inputs, partial(spread_in_tiles, 2000))
    assert tiled != write_mode(tmp_path / "whole", mode, inputs)


def test_a_tile_holds_a_large_cell_that_only_reaches_into_its_halo(parameters):
    elements = pd.DataFrame({"east": [0.0, 50_000.0], "north": 0.0})
    cells = pd.DataFrame({"east": [5400.0, 5600.0], "north": 0.0, "persons": 1.0, "cell_size_m": 10_000.0})
    first, second = cut_tiles(surround_elements, "road", elements, Surroundings({"residents": cells}, parameters), 1000)
    assert list(first.surroundings.nearby["residents"]["east"]) == [5400]
    assert second.surroundings.nearby["residents"].empty
