from typing import TYPE_CHECKING

from rescreen.cli.output import Json, align_right, say, say_json, say_table, word
from rescreen.messages import join, msg

if TYPE_CHECKING:
    from rescreen.store import ReleaseRecord

COLOURS = ("red", "orange", "yellow", "unknown", "tunnel")
FACTS = ("state", "created", "held_for", "decisions", "summary")


def command(as_json: Json = False) -> None:
    """List the releases with their states, and who decided on them.

    Example: rescreen releases
    """
    from rescreen.config.workspace import open_workspace
    from rescreen.store import open_store

    store = open_store(open_workspace())
    releases, latest = store.releases.list_all(), store.releases.find_latest()
    if as_json:
        places = [
            {"release": one.number, "latest": one == latest, "path": store.root / one.folder, "pruned": one.is_pruned}
            for one in releases
        ]
        say_json([at | {name: getattr(one, name) for name in FACTS} for at, one in zip(places, releases, strict=True)])
    elif not releases:
        say(msg("There is no release yet. Make one with 'rescreen update'."))
    else:
        lengths = [f"km {word(msg(colour))}" for colour in COLOURS]
        headers = [*align_right(msg("Release")), msg("Made (UTC)"), msg("State"), *align_right(*lengths), msg("Note")]
        say_table(headers, [_list_cells(release, release == latest) for release in releases])


def _list_cells(release: "ReleaseRecord", is_latest: bool) -> list[object]:
    from rescreen.screening.tunnels import set_tunnels_apart

    km = release.summary.get("km_by_colour")
    km = km and set_tunnels_apart(km, release.summary.get("tunnel_km", 0))
    notes = [
        msg("{state} by {by}: {why}", state=word(msg(one.state)).capitalize(), by=one.by, why=one.reason)
        for one in release.decisions
    ]
    return [
        release.number,
        f"{release.created:%Y-%m-%d %H:%M}",
        join(
            [msg(release.state), msg("latest") if is_latest else "", msg("pruned") if release.is_pruned else ""], ", "
        ),
        *(f"{km.get(colour, 0):,.1f}" if km else "" for colour in COLOURS),
        join(notes or release.held_for, "\n"),
    ]
