"""The demo's second year as a release in memory, for questions that need no ledger."""

from types import SimpleNamespace

from rescreen.examples.valley import YEARS, write_year
from tests.support.workspaces import screen_workspace


def screen_valley(folder, edit=lambda folder: None):
    """Return what the questions read of a stored release."""
    write_year(folder, YEARS[-1])
    edit(folder)
    return keep_in_memory(screen_workspace(folder))


def keep_in_memory(screening):
    return SimpleNamespace(
        screening=screening, manifest=screening.manifest, elements=screening.elements, inputs=screening.inputs
    )
