"""From a workspace's files to the recipe of its next release, still without snapshots."""

import re
from typing import Any

import pandas as pd
import shapely

import rescreen
from rescreen.config.corrections import Correction, CorrectionsFile
from rescreen.config.reading import ReadOptions
from rescreen.config.section import expand_variables, read_toml
from rescreen.config.workspace import Area, Source, Workspace
from rescreen.digest import digest_program
from rescreen.errors import UsageError
from rescreen.modes import MODE_NAMES, find_modes, get_mode
from rescreen.release.records.recipe import Ingredient, Recipe
from rescreen.sources.cells.places import parse_shapes, place_shapes
from rescreen.sources.overrides import load_workspace_parameters
from rescreen.sources.read import read_coverage
from rescreen.sources.role import get_role


def plan_recipe(workspace: Workspace) -> Recipe:
    """Take in the content of every file that rescreen.toml names, so that the release needs none of them."""
    config = workspace.config
    if not find_modes(config.sources):
        roles = ", ".join(role for name in MODE_NAMES for role in get_mode(name).network_roles)
        raise UsageError("rescreen.toml names no network. Add a [sources.ROLE] table for one of {roles}.", roles=roles)
    return Recipe(
        name=config.name,
        area=_fix_area(workspace),
        crs=config.crs,
        sources={
            role: Ingredient(snapshots=[], options=_fix_options(workspace, role, source))
            for role, source in sorted(config.sources.items())
        },
        parameters=load_workspace_parameters(workspace).records,
        corrections=_read_corrections(workspace),
        assessments=_read_assessments(workspace),
        version=rescreen.__version__,
        program=digest_program(),
        baseline=config.baseline,
    )


def _fix_area(workspace: Workspace) -> Area | None:
    """Return the area, with an outline as WKT in the workspace's coordinates."""
    area, crs = workspace.config.area, workspace.config.crs
    if not isinstance(area, str):
        return area
    if not re.match(r"\s*(MULTI)?POLYGON\s*Z?\s*\(", area, re.IGNORECASE):
        path = workspace.root / expand_variables(area)
        if not path.exists():
            raise UsageError("rescreen.toml, area: there is no file '{path}'. Check the path.", path=area)
        return read_coverage(path, crs)
    shapes, faults = parse_shapes(pd.Series([area]), "polygon")
    shapes, _, is_lost = place_shapes(shapes, crs, None, None)
    if shapes[0] is None or is_lost[0] or any(fault.where.any() for fault in faults):
        raise UsageError("rescreen.toml, area: this is no polygon. Check its WKT and coordinates.")
    return shapely.make_valid(shapes[0]).normalize().wkt


def _fix_options(workspace: Workspace, role: str, source: Source) -> ReadOptions:
    options = source.model_dump(include=set(ReadOptions.model_fields))
    if get_role(role).needs_coverage and not source.coverage:
        raise UsageError(
            "rescreen.toml, sources.{role}: `coverage` is missing. Without it, a blank on the map would pass for dry "
            "land. Name a file with the polygon in which the map is complete.",
            role=role,
        )
    if source.coverage and not source.coverage.lstrip().upper().startswith(("POLYGON", "MULTIPOLYGON")):
        path = workspace.root / expand_variables(source.coverage)
        if not path.exists():
            raise UsageError(
                "rescreen.toml, sources.{role}.coverage: there is no file '{path}'. Check the path.",
                role=role,
                path=source.coverage,
            )
        options["coverage"] = read_coverage(path, workspace.config.crs)
    return ReadOptions(**options)


def _read_corrections(workspace: Workspace) -> list[Correction]:
    file = workspace.root / "corrections.toml"
    return CorrectionsFile.from_file(file).correction if file.exists() else []


def _read_assessments(workspace: Workspace) -> dict[str, dict[str, Any]]:
    return {name: read_toml(workspace.root / expand_variables(name)) for name in workspace.config.assessments}
