from typing import TYPE_CHECKING, Annotated

import typer

from rescreen.cli.options import RELEASE
from rescreen.cli.output import Json, say, say_json
from rescreen.messages import join, msg

if TYPE_CHECKING:
    from rescreen.questions.findings import Review


def command(
    release: Annotated[str | None, typer.Option(metavar="R", help=f"{RELEASE} Else the last update.")] = None,
    as_json: Json = False,
) -> None:
    """List all that the last update found, with remedies, and what its results assume.

    Example: rescreen findings
    """
    from rescreen.cli.workspace import open_release
    from rescreen.config.workspace import open_workspace
    from rescreen.questions.findings import Review, review_last_update
    from rescreen.store import open_store

    if release:
        with open_release(release) as stored:
            review = Review(stored.manifest.findings, stored.manifest)
    else:
        review = review_last_update(open_store(open_workspace()))
    manifest = review.manifest
    if as_json:
        held_for = manifest.held_for if manifest else []
        return say_json({"release": manifest and manifest.number, "held_for": held_for, "findings": review.findings})
    _say_findings(review)
    _say_limits(review)


def _say_findings(review: "Review") -> None:
    from rescreen.outputs.text.comparison import indent
    from rescreen.outputs.text.outcome import describe_reach

    if review.manifest and review.manifest.held_for:
        say(msg("Release {n} was held for these reasons", n=review.manifest.number), style="bold")
        say(join([*map(indent, review.manifest.held_for), " "], "\n"))
    notes = [one for one in review.findings if one.severity == "note" and not one.acknowledged]
    groups = {
        msg("To look at, by the kilometres and the risk that it touches"): [f for f in review.findings if f.is_open],
        msg("Acknowledged"): [one for one in review.findings if one.acknowledged],
        msg("Notes on how files were read"): [one for one in notes if not one.is_outside],
        msg("Notes on rows with no place in the area"): [one for one in notes if one.is_outside],
    }
    for title, findings in ((title, findings) for title, findings in groups.items() if findings):
        say(title, style="bold")
        for finding in findings:
            say(indent(join([describe_reach(finding), finding.text], "  ")))
            if finding.acknowledged:
                say(f"{'':20}{finding.acknowledged}")
            elif finding.is_open and finding.correction:
                say(finding.correction)
        say()
    if not review.findings:
        say(msg("No findings."))


def _say_limits(review: "Review") -> None:
    from rescreen.outputs.text.comparison import describe_lengths, indent
    from rescreen.screening.tunnels import show_km, word_unknown

    for name, mode in review.manifest.modes.items() if review.manifest else ():
        say(msg("What the results for {mode} rest on", mode=msg(name)), style="bold")
        lines = [
            *(
                msg("For {harm}, km: {km}", harm=h.label, km=describe_lengths(show_km(km, mode.unknown_km)))
                for h, km in mode.km_by_harm.items()
            ),
            *(word_unknown(why, km) for why, km in mode.unknown_km.items()),
            mode.basis,
            *mode.assumptions,
        ]
        if mode.estimated_km:
            lines.append(
                join([msg("Estimated or default, on all or part of the network:"), ", ".join(mode.estimated_km)])
            )
        say(join(map(indent, lines), "\n"))
