"""INTERLIS 2.3 transfer files: writing one, and having the federal validator judge it."""

import json
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.sax.saxutils import escape

import pandas as pd
import shapely

import rescreen
from rescreen.errors import RescreenError, UsageError
from rescreen.messages import list_some

EXTERNAL = {"rDatenpunkt": ' BID="b1"'}  # the points are in the first basket
NO_TEXT = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")  # TEXT is one line, and XML forbids the rest
VALIDATE = (
    "import json, sys\n"
    "from ilivalidator import Ilivalidator\n"
    "sys.exit(not Ilivalidator.validate(sys.argv[1:2], json.loads(sys.argv[2])))"
)


@dataclass(frozen=True)
class Basket:
    """One topic's objects. A table's index holds their ids, and a column `rNAME` refers to others."""

    model: str
    version: str
    topic: str
    tables: Mapping[str, pd.DataFrame]


def write_transfer(path: Path, baskets: Sequence[Basket], comment: str) -> None:
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write('<?xml version="1.0" encoding="UTF-8"?>\n<TRANSFER xmlns="http://www.interlis.ch/INTERLIS2.3">\n')
        file.write(f'<HEADERSECTION SENDER="rescreen {rescreen.__version__}" VERSION="2.3"><MODELS>')
        file.writelines(
            f'<MODEL NAME="{one.model}" VERSION="{one.version}" URI="https://models.geo.admin.ch/BAFU/"/>'
            for one in {basket.model: basket for basket in baskets}.values()
        )
        file.write(f"</MODELS><COMMENT>{_spell(comment)}</COMMENT></HEADERSECTION>\n<DATASECTION>\n")
        for number, basket in enumerate(baskets, 1):
            topic = f"{basket.model}.{basket.topic}"
            file.write(f'<{topic} BID="b{number}">\n')
            for name, table in basket.tables.items():
                file.writelines(_spell_objects(f"{topic}.{name}", table))
            file.write(f"</{topic}>\n")
        file.write("</DATASECTION>\n</TRANSFER>\n")


def _spell_objects(tag: str, table: pd.DataFrame) -> Iterator[str]:
    for tid, *values in table.astype(object).where(table.notna(), None).itertuples():
        attributes = (
            f'<{name} REF="{value}"{EXTERNAL.get(name, "")}/>'
            if name.startswith("r")
            else f"<{name}>{_spell(value)}</{name}>"
            for name, value in zip(table.columns, values, strict=True)
            if value is not None
        )
        own = f' TID="{tid}"' if tid else ""  # a link between objects has no id
        yield f"<{tag}{own}>{''.join(attributes)}</{tag}>\n"


def _spell(value: object) -> str:
    match value:
        case bool():
            return str(value).lower()
        case float():
            return f"{value:.4f}"
        case shapely.Polygon():
            rings = (f"<BOUNDARY>{_spell(ring)}</BOUNDARY>" for ring in shapely.get_rings(value))
            return f"<SURFACE>{''.join(rings)}</SURFACE>"
        case shapely.Point() | shapely.LineString():
            points = "".join(
                f"<COORD><C1>{x:.3f}</C1><C2>{y:.3f}</C2></COORD>" for x, y in shapely.get_coordinates(value)
            )
            return points if isinstance(value, shapely.Point) else f"<POLYLINE>{points}</POLYLINE>"
    return escape(NO_TEXT.sub(" ", str(value)).strip())


def validate(path: Path, models: Path) -> None:
    """Raise unless the validator accepts the file. It is given the models of this folder alone, so it stays offline."""
    if not (files := list(models.glob("*.ili"))):
        raise UsageError(
            "{folder} holds no INTERLIS model (.ili). Name the folder with your copy of them.", folder=models
        )
    if not find_spec("ilivalidator"):
        raise UsageError("Validating needs an extra. Install it with: pip install 'rescreen[erkas]'")
    with TemporaryDirectory() as folder:  # the validator would split a path at ';', and take others for addresses
        for file in (*files, path):
            shutil.copyfile(file, Path(folder, "export.xtf" if file == path else file.name))
        settings = json.dumps({"org.interlis2.validator.ilidirs": folder})
        run = subprocess.run([sys.executable, "-c", VALIDATE, "export.xtf", settings], cwd=folder, capture_output=True)
    if run.returncode:
        lines = (run.stdout + run.stderr).decode(errors="replace").splitlines()
        errors = list_some([line for line in lines if line.startswith("Error")] or lines[-1:], 3)
        raise RescreenError("Nothing was written, as the federal validator refuses the file: {errors}", errors=errors)
