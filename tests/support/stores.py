"""A workspace whose update uses the store as the flow does, but computes nothing."""

import json
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from rescreen.config.workspace import open_workspace
from rescreen.findings import Finding
from rescreen.store import open_store
from rescreen.store.intake import fetch_sources

GRID = b"east,north,persons\n2683050,1248050,12\n"


@dataclass
class Office:
    root: Path
    settings: str = ""

    def configure(self, location="grid.csv", role="residents", extra=""):
        self.root.mkdir(parents=True, exist_ok=True)
        source = f"[sources.{role}]\nlocation = {json.dumps(location, ensure_ascii=False)}\n{extra}\n"
        (self.root / "rescreen.toml").write_text(source + self.settings, encoding="utf-8")
        return self

    def open(self):
        return open_store(open_workspace(self.root))

    def fetch(self, offline=False, accept=True, year=None):
        """Return the only role's files by name, and the findings."""
        store = self.open()
        with store.start_run():
            sources, findings = fetch_sources(open_workspace(self.root), store, offline)
            for role, snapshots in sources.items():
                faults = [] if accept else [Finding("rows", "blocking", "It has no rows.")]
                store.record_check(role, snapshots, faults, {"rows": 1}, year)
            store.record_run("unchanged")
        self.snapshots = [snapshot for some in sources.values() for snapshot in some]
        return {one.name: store.snapshots.locate(one).read_bytes() for one in self.snapshots}, findings

    def update(self, data=None, held_for=()):
        """Publish the grid as a release, unless there is one of the same content."""
        if data:
            (self.root / "grid.csv").write_bytes(data)
        store = self.open()
        with store.start_run():
            sources, _ = fetch_sources(open_workspace(self.root), store)
            [snapshot] = sources["residents"]
            store.record_check("residents", [snapshot], [], {"rows": 1, "persons": 12.5})
            if same := store.releases.list_with_key(snapshot.sha256):
                store.record_run("unchanged", same[-1].number)
                return same[-1]
            staging = store.releases.stage()
            (staging / "release.json").write_text(json.dumps({"number": store.releases.find_next_number()}))
            (staging / "tables").mkdir()
            (staging / "tables" / "rail.csv").write_bytes(store.snapshots.locate(snapshot).read_bytes())
            summary = {"km_by_colour": {"red": 1.25}}
            release = store.releases.publish(staging, snapshot.sha256, sources, held_for, summary)
            store.record_run(release.state, release.number)
        return release


def overwrite(path, data):
    path.chmod(0o644)
    path.write_bytes(data)


def let_days_pass(monkeypatch, days):
    class Later(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime.now(tz) + timedelta(days=days)

    monkeypatch.setattr("rescreen.store.freshness.datetime", Later)
