"""What an actualisation rests on: checks, corrections, parameters, assumptions and sources."""

from collections.abc import Collection, Iterator
from itertools import groupby

from rescreen.config.corrections import Correction
from rescreen.messages import join, msg
from rescreen.messages.terms import name_term
from rescreen.outputs.documents import parts
from rescreen.outputs.documents.topics import name_marks
from rescreen.outputs.documents.word import Word, ask_for
from rescreen.outputs.workbook.sheets import list_unpublished_parameters
from rescreen.release.comparing.actualisation import list_columns
from rescreen.release.records.comparison import ComparisonSummary
from rescreen.release.records.manifest import Manifest
from rescreen.release.stored import StoredRelease
from rescreen.risk.parameters import Parameter

MOST_FINDINGS = 100


def add_audit(word: Word, old: StoredRelease, new: StoredRelease, summary: ComparisonSummary) -> None:
    word.heading(msg("Checks, assumptions and sources"))
    word.heading(msg("Plausibility checks"), 2)
    _add_checks(word, new)
    add_corrections(word, new.manifest, new.manifest.sources, msg("All sources"))
    word.heading(msg("Parameters that changed"), 2)
    was, now = old.manifest.recipe.parameters, new.manifest.recipe.parameters
    names = [one.name for one in summary.inputs if one.kind == "parameter"]
    rows = [[name, _spell(was.get(name)), _spell(now.get(name))] for name in names]
    word.table(msg("Parameters that changed"), [msg("Parameter"), msg("Before"), msg("Now")], rows)
    if not rows:
        word.say(msg("No parameter changed."))
    word.heading(msg("What is assumed"), 2)
    _add_assumptions(word, new)
    word.heading(msg("Sources"), 2)
    parts.add_sources(word, new.manifest, new.manifest.sources)


def add_corrections(word: Word, manifest: Manifest, roles: Collection[str], topic: str) -> None:
    rows = [
        [name_term(one.role), _describe_correction(one, manifest.is_applied(number)), one.reason, one.author]
        for number, one in enumerate(manifest.recipe.corrections, 1)
        if one.role in roles
    ]
    headers = [msg("Source"), msg("Correction"), msg("Reason"), msg("Author")]
    word.table(msg("{topic}: corrections", topic=topic), headers, rows)
    if not rows and any(role in manifest.sources for role in roles):
        word.say(msg("No source was corrected."))


def _describe_correction(one: Correction, is_applied: bool) -> str:
    rows = ", ".join(f"{key} = {value}" for key, value in (one.where or one.add).items())
    action = msg("added") if one.add else msg("dropped") if one.drop else f"{one.column}: {one.expected} → {one.value}"
    return join([rows, action, "" if is_applied else msg("not applied")], "\n")


def _add_checks(word: Word, stored: StoredRelease) -> None:
    manifest = stored.manifest
    word.say(msg("Every source was checked before it was used. What a correction has mended is no longer a finding."))
    done = ask_for(msg("what was done"))
    findings = [one for one in manifest.findings if one.severity != "note"]
    rows = [
        [name_term(one.role), one.statement if one.file else msg(one.message), done] for one in findings[:MOST_FINDINGS]
    ]
    decisions = stored.releases.find(manifest.number).decisions if stored.releases else []
    approvals = [
        msg("Approved by {who} on {date}: {reason}", who=one.by, date=f"{one.time:%d.%m.%Y}", reason=one.reason)
        for one in decisions
        if one.state == "approved"
    ]
    if manifest.held_for:
        rows.insert(0, [msg("Approval"), join(map(msg, manifest.held_for), "\n"), join(approvals, "\n") or done])
    word.table(msg("Findings of the checks"), [msg("Subject"), msg("Finding"), msg("What was done")], rows)
    if not rows:
        word.say(msg("The checks found nothing."))
    if (more := len(findings) - MOST_FINDINGS) > 0:
        word.say(msg("{count} more are in {file}.", count=more, file="results.xlsx"))


def _add_assumptions(word: Word, stored: StoredRelease) -> None:
    manifest = stored.manifest
    word.list(map(msg, dict.fromkeys(one for mode in manifest.modes.values() for one in mode.assumptions)))
    headers = [msg("Mode"), msg("Attributes"), "km"]
    word.table(msg("Attributes that are estimates or defaults"), headers, _list_estimates(manifest), 1)
    word.say(
        msg(
            "No publication vouches for the following parameters. The sheet 'parameters' of results.xlsx gives the "
            "meaning and the source of each."
        )
    )
    rows: list[list[str]] = []
    parameters = sorted(list_unpublished_parameters(manifest).items(), key=lambda item: item[1].mark)
    for mark, own in groupby(parameters, lambda item: item[1].mark):
        rows += [[name_term(mark)], *([name, _spell(one, is_marked=False)] for name, one in own)]
    word.table(msg("Assumed, calibrated and supplied parameters"), [msg("Parameter"), msg("Value")], rows)


def _list_estimates(manifest: Manifest) -> Iterator[list[str]]:
    for mode, summary in manifest.modes.items():
        titles = name_marks(list_columns(manifest, mode))
        by_km: dict[float, list[str]] = {}
        for name, km in summary.estimated_km.items():
            by_km.setdefault(km, []).append(titles.get(f"{name}_mark", name))
        for km, names in sorted(by_km.items(), reverse=True):
            yield [name_term(mode), join(names, "; "), parts.format_km(km)]


def _spell(parameter: Parameter | None, is_marked: bool = True) -> str:
    if parameter is None:
        return msg("absent")
    value = parameter.value
    if parameter.table:
        text = msg("{count:,} rows", count=len(value))
    elif isinstance(value, bool):
        text = msg("yes") if value else msg("no")
    else:
        values = value if isinstance(value, list) else [value]
        spelled = join((f"{one:g}" if isinstance(one, float) else name_term(str(one)) for one in values), ", ")
        text = join([spelled, msg(parameter.unit)]) if values else msg("–")
    return join([text, msg("({mark})", mark=name_term(parameter.mark)) if is_marked else ""])
