"""What a Dask worker does. It gets keys into the store, and gives a key back."""

from importlib.metadata import version

from prefect import task
from prefect.cache_policies import NO_CACHE

import rescreen
from rescreen.digest import digest_program
from rescreen.errors import RescreenError
from rescreen.release.computing.tiles import run_tile
from rescreen.store.exchange import Exchange

LIBRARIES = ("numpy", "pandas", "scipy", "shapely", "pyproj", "geopandas", "pyarrow")  # those that a tile uses


@task(name="tile", cache_policy=NO_CACHE, persist_result=False)
def work_on_tile(exchange: Exchange, key: str, program: dict[str, str]) -> str:
    _check_program(program)  # a worker may join at any time
    return exchange.put(run_tile(exchange.get(key)))


def describe_program() -> dict[str, str]:
    """Name everything that decides a result's bits."""
    own = f"{rescreen.__version__} (code {digest_program()[:12]})"
    return {"rescreen": own, **{name: version(name) for name in LIBRARIES}}


def check_worker(exchange: Exchange, key: str, program: dict[str, str]) -> None:
    """Make sure that this worker has the right program, and can read and write the store."""
    _check_program(program)
    exchange.put(exchange.get(key))


def _check_program(expected: dict[str, str]) -> None:
    for name, found in describe_program().items():
        if found != expected.get(name):
            raise RescreenError(
                "A Dask worker runs {name} {found}, and this update {name} {expected}. "
                "Install the same versions everywhere, and restart the workers.",
                name=name,
                found=found,
                expected=expected.get(name),
            )
