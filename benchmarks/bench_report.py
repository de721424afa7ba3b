"""Writing a release: the report's size at 143,000 elements, and all files at national size."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import Result, faster, time_call
from rescreen.outputs.report import render_report
from rescreen.outputs.tables.frames import drop_geometry
from rescreen.outputs.write import write_release
from tests.support.drafts import make_draft

SHAPE = {"attributes": 42, "scenarios": 35}  # 73 columns, and 72 curve points an element
SAMPLE = 3_500


def measure() -> Iterator[Result]:
    size_mb = len(render_report(make_draft({"network": 143_000}, **SHAPE)).encode()) / 1e6
    yield Result("Report of 143,000 elements", f"{size_mb:.1f} MB", "under 30 MB", size_mb < 30)

    draft = make_draft({"coarse": 136_000, "fine": 214_000}, **SHAPE)
    sample = drop_geometry(draft.layers["coarse"].elements.head(SAMPLE))
    with tempfile.TemporaryDirectory() as folder:
        seconds = time_call(lambda: write_release(Path(folder), draft))
        plain = time_call(lambda: sample.to_excel(Path(folder, "a.xlsx"), engine="xlsxwriter"))
    work, against = ("All files of a release of 350,000 elements", "the workbook alone through pandas, scaled up")
    yield faster(work, seconds, against, plain * 350_000 / SAMPLE, 5)
