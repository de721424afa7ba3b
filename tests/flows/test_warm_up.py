"""What a first update does while Prefect's server starts."""

import pytest

from rescreen.config.workspace import open_workspace
from rescreen.flows.warm_up import warm_up
from rescreen.release.computing.inputs import load_inputs
from rescreen.store.cache import DiskCache
from tests.support.servers import web  # noqa: F401
from tests.support.workspaces import make_valley, replace_text, scale_column, screen_workspace

pytestmark = pytest.mark.long


def test_local_files_are_read_ahead_and_one_that_changes_meanwhile_is_read_again(tmp_path):
    workspace = open_workspace(make_valley(tmp_path))
    warm_up(workspace, True, lambda: False)
    scale_column(tmp_path / "residents.csv", "persons", 2)
    now, cache = screen_workspace(tmp_path), DiskCache(workspace.private / "cache")
    inputs = load_inputs(now.manifest.recipe, lambda some: {one.name: tmp_path / one.name for one in some}, cache)
    assert (cache.reused, cache.computed) == (2, 1)
    assert all(inputs.deliveries[role].table.equals(one.table) for role, one in now.inputs.deliveries.items())


@pytest.mark.parametrize(("is_first", "is_server_up"), [(False, False), (True, True)])
def test_nothing_is_read_in_a_later_run_or_once_the_server_is_up(tmp_path, is_first, is_server_up):
    warm_up(open_workspace(make_valley(tmp_path)), is_first, lambda: is_server_up)
    assert not (tmp_path / ".rescreen").exists()


def test_a_url_is_not_fetched_and_a_bad_file_is_left_to_the_run(tmp_path, web):  # noqa: F811
    url = web.add("/trains.csv", (make_valley(tmp_path) / "trains.csv").read_bytes())
    replace_text(tmp_path / "rescreen.toml", "trains.csv", url)
    (tmp_path / "stations.csv").write_text("no table")
    warm_up(open_workspace(tmp_path), True, lambda: False)
    assert len(list((tmp_path / ".rescreen/cache").iterdir())) == 1  # the residents
    assert web.requests == []
