"""From a recipe and its snapshots to the inputs of the calculation."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from rescreen.config.corrections import Correction
from rescreen.config.reading import ReadOptions
from rescreen.digest import digest
from rescreen.release.records.recipe import Recipe
from rescreen.reuse import Reuse, always_compute
from rescreen.risk.parameters import complete_parameters
from rescreen.screening.mode import Inputs
from rescreen.sources.delivery import Delivery
from rescreen.sources.read import read_source
from rescreen.sources.role import get_role
from rescreen.sources.snapshot import Snapshot

Locate = Callable[[Sequence[Snapshot]], Mapping[str, Path]]  # gives the checked files by name


@dataclass(frozen=True)
class _Files:
    """Snapshots that a step's key knows by name and hash, and that are looked for only if it runs."""

    snapshots: Sequence[Snapshot]
    locate: Locate = field(compare=False)

    @property
    def fingerprint(self) -> str:
        return digest([(snapshot.name, snapshot.sha256) for snapshot in self.snapshots])

    def find(self, name: str) -> Path:
        return self.locate([snapshot for snapshot in self.snapshots if snapshot.name == name])[name]


def load_inputs(recipe: Recipe, locate: Locate, reuse: Reuse = always_compute) -> Inputs:
    return make_inputs(recipe, {role: read_role(recipe, role, locate, reuse) for role in recipe.sources}, reuse)


def read_role(recipe: Recipe, role: str, locate: Locate, reuse: Reuse) -> Delivery:
    source = recipe.sources[role]
    # Those before the role's last one stay, so that each keeps its number in corrections.toml.
    last = max((n for n, one in enumerate(recipe.corrections, 1) if one.role == role), default=0)
    corrections = recipe.corrections[:last]
    files = _Files(source.snapshots, locate)
    delivery = reuse(_read_files, role, files, source.options, recipe.crs, corrections)
    return replace(delivery, locate=files.find) if get_role(role).is_raster else delivery  # a reused one's have moved


def make_inputs(recipe: Recipe, deliveries: Mapping[str, Delivery], reuse: Reuse) -> Inputs:
    return Inputs(deliveries, complete_parameters(recipe.parameters), recipe.area, recipe.crs, reuse=reuse)


def key_release(recipe: Recipe, inputs: Inputs, language: str) -> str:
    """Hash what a release says. The data count by content: not by name, packing or order of rows."""
    sources = {
        role: (delivery.whole_key, sorted({(one.licence, one.credit) for one in recipe.sources[role].snapshots}))
        for role, delivery in inputs.deliveries.items()
    }
    return digest(recipe.model_dump_json(exclude={"sources"}), sources, language)


def _read_files(role: str, files: _Files, options: ReadOptions, crs: str, corrections: list[Correction]) -> Delivery:
    delivery = read_source(role, files.locate(files.snapshots), options, crs, corrections)
    _ = delivery.fingerprint  # so that it is kept with the table
    return delivery
