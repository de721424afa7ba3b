from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rescreen.cli.output import Json, reply
from rescreen.errors import UsageError
from rescreen.messages import msg
from rescreen.progress import show_spinner

if TYPE_CHECKING:
    from rescreen.store import ReleaseRecord, Store


def command(
    releases: Annotated[list[str] | None, typer.Argument(help="Prune just these releases, whatever their age.")] = None,
    keep: Annotated[int, typer.Option(min=1, help="Keep so many of the newest published or approved releases.")] = 3,
    keep_days: Annotated[float, typer.Option(min=0, help="Keep every release that is younger than this.")] = 365,
    bundles: Annotated[Path | None, typer.Option(metavar="DIR", help="First write a bundle of each here.")] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only say what would be removed.")] = False,
    as_json: Json = False,
) -> None:
    """Remove old releases and the snapshots that only they need. Without a bundle, they are gone for good.

    It never removes the release in force, one that waits for approval, the baseline, or the gates' reference.

    Example: rescreen prune --dry-run
    """
    from rescreen.config.workspace import open_workspace
    from rescreen.store import open_store
    from rescreen.store.pruning import plan_pruning, prune

    store = open_store(workspace := open_workspace())
    if bundles and any(bundles.resolve().is_relative_to(one) for one in (store.private, store.root / "releases")):
        raise UsageError("Bundles cannot be kept in .rescreen or releases. Give --bundles another folder.")
    with nullcontext() if dry_run else store.lock(), show_spinner("prune"):
        named = {store.releases.find(name).number for name in releases or ()}
        plan, written = plan_pruning(workspace, store, keep, keep_days, named), {}
        for number in sorted(named & set(plan.kept)):
            raise UsageError("Release {n} cannot be pruned. {why}", n=number, why=plan.kept[number])
        if not dry_run:
            written = {one.number: _bundle(store, one, bundles) for one in plan.releases} if bundles else {}
            prune(store, plan, written)
    pruned = sorted([*(one.number for one in plan.releases), *plan.leftovers])
    words = {"releases": ", ".join(map(str, pruned)) or msg("none"), "mb": plan.size / 1e6}
    reply(
        as_json,
        {"dry_run": dry_run, "pruned": pruned, "kept": plan.kept, "bytes": plan.size, "bundles": written},
        *(msg("Release {n} is kept. {why}", n=number, why=why) for number, why in plan.kept.items() if not named),
        *(msg("Release {n} is bundled in {path}", n=number, path=path) for number, path in written.items()),
        msg("Would be pruned: {releases}. That frees {mb:,.1f} MB.", **words)
        if dry_run
        else msg("Pruned: {releases}. That freed {mb:,.1f} MB.", **words),
    )


def _bundle(store: "Store", record: "ReleaseRecord", folder: Path) -> Path:
    """Write a release's bundle, under a name that no other workspace's has."""
    from rescreen.disk import seal
    from rescreen.questions.proof.bundle import write_bundle
    from rescreen.release.stored import StoredRelease, open_recorded
    from rescreen.reuse import always_compute

    folder.mkdir(parents=True, exist_ok=True)
    path = folder.resolve() / f"release-{record.number:04}-{record.files['release.json'][:8]}.zip"
    write_bundle(StoredRelease(open_recorded(store.releases, record), store.snapshots.locate_all, always_compute), path)
    seal(path)
    return path
