"""Small workspaces, and their results without a flow."""

import shutil

import pandas as pd

from rescreen.config.section import expand_variables
from rescreen.config.workspace import open_workspace
from rescreen.disk import digest_file
from rescreen.examples.valley import YEARS, write_year
from rescreen.release.comparing.causes import Screening
from rescreen.release.computing.inputs import load_inputs
from rescreen.release.computing.stages import compute_layers
from rescreen.release.making.compose import compose_release
from rescreen.release.making.plan import plan_recipe
from rescreen.reuse import MemoryCache
from rescreen.sources.snapshot import Snapshot

RAILWAY = {"rail_traffic": "trains", "residents": "residents", "stations": "stations"}
CACHE = MemoryCache()


def make_valley(folder, extra="", **sources):
    """Write a workspace with the demo's railway of the first year. `sources` maps further roles to its files."""
    write_year(folder / "all", YEARS[0])
    for file in (folder / "all").rglob("*.csv"):
        pd.read_csv(file, dtype=str).drop(columns="year", errors="ignore").to_csv(folder / file.name, index=False)
    shutil.rmtree(folder / "all")
    tables = [f'[sources.{role}]\nlocation = "{name}.csv"\n' for role, name in (RAILWAY | sources).items()]
    tables[1] += "cell_size_m = 100\n"
    (folder / "rescreen.toml").write_text("\n".join([extra, *tables]))
    return folder


def copy_real_workspace(real_data, name, folder, monkeypatch):
    monkeypatch.setenv("DATA", str(real_data))
    folder.mkdir(exist_ok=True)
    shutil.copyfile(real_data.parent / "workspaces" / name / "rescreen.toml", folder / "rescreen.toml")
    return folder


def edit_table(file, change):
    change(pd.read_csv(file)).to_csv(file, index=False)


def scale_column(file, column, factor):
    edit_table(file, lambda table: table.assign(**{column: table[column] * factor}))


def replace_text(file, old, new):
    assert old in file.read_text(encoding="utf-8")
    file.write_text(file.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")


def add_config(folder, text):
    with (folder / "rescreen.toml").open("a") as file:
        file.write(f"\n{text}\n")


def screen_workspace(folder):
    """Screen a workspace of plain files as they are now, and return one side of a comparison."""
    workspace = open_workspace(folder)
    recipe, paths = plan_recipe(workspace), {}
    for role, source in workspace.config.sources.items():
        path = folder / expand_variables(source.location)
        sha256 = digest_file(path)
        paths[sha256] = path
        recipe.sources[role].snapshots = [
            Snapshot(role=role, name=path.name, sha256=sha256, size=0, origin="", fetched=0)
        ]
    inputs = load_inputs(recipe, lambda some: {one.name: paths[one.sha256] for one in some}, CACHE)
    layers = compute_layers(inputs)
    manifest = compose_release(1, workspace.config, recipe, inputs, layers, [], None).manifest
    return Screening("a side", manifest, {name: layer.elements for name, layer in layers.items()}, lambda: inputs)
