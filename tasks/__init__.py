"""The steps of the update as Prefect tasks, and what records and tells of a run."""

ENDED = "serve.ended"  # by this file, an update tells `serve` that it was not killed; no exit status does on Windows
