"""Writes the Arrow streams on its input into a GeoPackage, one layer each."""

import json
import sys
from typing import BinaryIO


def write_layers(path: str, source: BinaryIO) -> None:
    import pyarrow as pa
    import pyogrio

    while line := source.readline():
        pyogrio.write_arrow(pa.ipc.open_stream(source), path, **json.loads(line))


if __name__ == "__main__":
    # pyogrio loads these if it can, which takes three times as long as its own start.
    sys.modules.update(dict.fromkeys(["geopandas", "pandas", "pyproj", "shapely"]))  # type: ignore[arg-type]
    write_layers(sys.argv[1], sys.stdin.buffer)
