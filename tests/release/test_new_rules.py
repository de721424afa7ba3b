"""What comparisons say of corridors, tunnels, and the rules that came after version 0.2.0."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from rescreen.outputs.text.comparison import render_comparison
from rescreen.release.comparing.compare import compare
from rescreen.release.records.folder import Release
from tests.support import rail, road_network
from tests.support.releases import publish
from tests.support.workspaces import screen_workspace

pytestmark = pytest.mark.slow


def screen_tables(folder, **tables):
    folder.mkdir()
    for role, table in tables.items():
        pd.DataFrame(table).to_csv(folder / f"{role}.csv", index=False)
    coverage = {"residents": f'cell_size_m = 0\ncoverage = "{road_network.draw_box(-1e5, -1e5, 1e5, 1e5)}"\n'}
    sources = (f'[sources.{role}]\nlocation = "{role}.csv"\n{coverage.get(role, "")}' for role in tables)
    (folder / "rescreen.toml").write_text("\n".join(sources))
    return screen_workspace(folder)


def test_the_first_update_after_the_upgrade_is_explained_by_the_new_parameters(tmp_path):
    shutil.unpack_archive(Path(__file__).parents[1] / "stored/version-0.2.0.tar.xz", tmp_path, filter="data")
    publish(tmp_path)
    change = Release(tmp_path / "releases/0003").read_comparison()
    new = {one.name for one in change.inputs if one.kind == "parameter" and one.before is None}
    assert new >= {"rail.platform_strips", "rail.corridors", "rail.tunnel_platforms", "road.tunnels_apart"}
    railways = change.modes["rail"]
    assert railways.total_change != 0
    assert railways.causes["parameters"] == pytest.approx(railways.total_change, rel=1e-9)
    assert not [one for one in change.inputs if one.kind == "source"]


def test_a_colour_that_a_neighbour_moved_has_the_neighbours_cause(tmp_path):
    lines = [rail.draw_line((0, north), (1, north)) for north in (0, 0, 0.02, 0.02)]
    sides = [
        screen_tables(
            tmp_path / name,
            rail_traffic=rail.make_traffic(["PQ", "RS"]).assign(
                geometry=lines, gross_tonnes=[1e6, 1e6, beside, beside]
            ),
            residents=rail.make_places((0.55, -0.03), persons=persons),
        )
        for name, beside, persons in (("before", 1e6, 100), ("after", 3e8, 105))
    ]
    summary = compare(*sides).summary
    places = [one for one in summary.list_changed_places("rail") if one.worst.place == "Ptown – Qtown"]
    assert places and {one.cause for one in places} == {"rail_traffic"}
    assert all(one.worst.causes["rail_traffic"] == 0 for one in places)


def test_a_comparison_shows_a_new_tunnel_apart_from_missing_data(tmp_path):
    way = {"highway": "motorway", "tunnel": "yes", "geometry": road_network.draw_line((2000, 0), (3000, 0))}
    tables = road_network.TABLES
    sides = screen_tables(tmp_path / "before", **tables), screen_tables(tmp_path / "after", **tables, road_map=[way])
    summary = compare(*sides).summary
    before, after = summary.modes["road"].km_shown
    assert (before["tunnel"], after["tunnel"], after["unknown"]) == (0, 1, before["unknown"])
    text = render_comparison(summary)
    assert "1.0 km tunnel: outside the method" in text and "→ tunnel" in text and "→ unknown" not in text
