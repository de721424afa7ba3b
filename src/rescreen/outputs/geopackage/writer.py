"""A process of its own that writes a GeoPackage, as GDAL would stall all other files by holding the interpreter."""

import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from subprocess import PIPE, Popen
from tempfile import TemporaryFile
from typing import IO

import pyarrow as pa

from rescreen.errors import RescreenError

PROCESS = Path(__file__).with_name("writer_process.py")
OPTIONS = {"VERSION": "1.2"}  # opens in older QGIS without a warning
UNGUARDED = {"OGR_SQLITE_JOURNAL": "OFF", "OGR_SQLITE_SYNCHRONOUS": "OFF"}  # a release is sealed whole, or dropped
END_OF_STREAM = b"\xff\xff\xff\xff\x00\x00\x00\x00"  # as Arrow's format defines it


@contextmanager
def start_writer(path: Path, created: str) -> Iterator[Callable[..., None]]:
    """Yield a function that adds a layer. It takes the layer's tables, and options of `pyogrio.write_arrow`."""
    path.unlink(missing_ok=True)
    command = [sys.executable, "-P", "-W", "ignore", str(PROCESS), str(path)]
    environment = os.environ | UNGUARDED | {"OGR_CURRENT_DATE": created}  # not the clock, so that the bytes repeat
    # Its log is a file, as a full pipe would stall it.
    with TemporaryFile() as log, Popen(command, env=environment, stdin=PIPE, stderr=log) as writer:
        assert writer.stdin
        fault = ""
        try:
            yield partial(_send_layer, writer.stdin)
        except OSError as error:  # mostly a broken pipe, and then the writer's log says why
            fault = str(error)
        writer.communicate()
        log.seek(0)
        reason = log.read().decode(errors="replace").strip().rpartition("\n")[2] or fault or writer.returncode
    if writer.returncode or fault:
        raise RescreenError("{path} could not be written: {reason}. Is the disk full?", path=path, reason=reason)


def _send_layer(pipe: IO[bytes], tables: Iterable[pa.Table], **options: str) -> None:
    """Each batch goes in one write, as every write waits its turn among the threads."""
    pipe.write(json.dumps({**options, "dataset_options": OPTIONS}).encode() + b"\n")
    schema = None
    for table in tables:
        if schema is None:
            pipe.write((schema := table.schema).serialize())
        pipe.writelines(batch.serialize() for batch in table.cast(schema).to_batches())
    pipe.write(END_OF_STREAM)
