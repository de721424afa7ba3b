"""A ranking of inputs, as text and as a plot."""

from pathlib import Path

from rescreen.cli.output import align_right, say, say_findings, say_table
from rescreen.messages import join, msg
from rescreen.messages.terms import name_term
from rescreen.questions.records import Record
from rescreen.questions.sensitivity import Ranking
from rescreen.risk.sensitivity.study import Study

OUTPUTS = {
    "deaths": msg("Expected deaths"),
    "polluted_area_km2": msg("Polluted surface water (km²)"),
    "outage_person_months": msg("Outage of wells (person-months)"),
}
MOST_BARS = 12


def say_study(result: Study) -> None:
    keys = ["published_derivative", "derivative", "published_sobol", "sobol", "sampled_sobol", "stated_sobol"]
    headers = msg("Published |G|"), "G", msg("Published S"), "S", msg("S sampled"), msg("S stated")
    say_table(
        ["", msg("Meaning"), *align_right(*headers), msg("Stated range")],
        (
            [
                *(row["variable"], row["meaning"]),
                *(f"{row[f'{key}_percent']:.2f}" for key in keys),
                msg("{low:g} to {high:g}", low=row["stated_low"], high=row["stated_high"]),
            ]
            for row in result["inputs"]
        ),
    )
    legend = msg(
        "\nIn per cent. G is the derivative measure. S is Sobol's first-order index with every input within "
        "±{spread:g} %;\n'S stated' has the study's stated ranges instead, which cannot be those that it used.\n"
        "The published table is not reproduced exactly: it differs by up to {derivative:.2f} points in G and "
        "{sobol:.2f} in S.",
        spread=100 * result["spread"],
        **result["gaps"],
    )
    say(legend)
    if gaps := result["variant_gaps"]:
        say(msg("With one bracket moved, it differs by {derivative:.2f} points in G and {sobol:.2f} in S.", **gaps))
    say(msg("This model is the study's stand-in. For a real road, use 'rescreen sensitivity element'."))


def plot_study(result: Study, model: str, path: Path) -> None:
    bars = [(f"{row['variable']} {row['meaning']}", row["sobol_percent"], "") for row in result["inputs"]]
    label = msg("Sobol index in %, every input within ±{spread:g} %", spread=100 * result["spread"])
    _plot({msg("The study's {model} model", model=model): bars}, label, path)


def say_element(ranking: Ranking) -> None:
    say_findings(ranking.findings)
    say(msg("{mode} element {id}. {basis}", mode=name_term(ranking.mode), id=ranking.element_id, basis=ranking.basis))
    for name, output in ranking.outputs.items():
        say(msg("\n{output} per year and 100 m: {value:.3g}", output=OUTPUTS[name], value=output.value), style="bold")
        _say_ranking(output.inputs)
        if output.without_effect:
            say(msg("Without effect: {names}.", names=", ".join(output.without_effect)))
    say(msg("\nIndices hold for these ranges alone, which are assumed unless you gave them with --range."))
    if ranking.not_varied:
        say(msg("Not varied, being zero, empty or exactly known: {names}.", names=", ".join(ranking.not_varied)))
    if ranking.not_assessed:
        say(msg("Not assessed, for lack of inputs: {names}.", names=join(map(OUTPUTS.get, ranking.not_assessed), ", ")))


def _say_ranking(rows: list[Record]) -> None:
    if not rows:
        return say(msg("No input changes it within its range."))
    numbers = {"elasticity": 2, "derivative_percent": 1, "sobol_percent": 1, "total_sobol_percent": 1}
    headers = msg("Elasticity"), msg("Derivative %"), msg("Sobol %"), msg("With interactions %")
    say_table(
        [msg("Input"), msg("Now"), msg("Range"), *align_right(*headers)],
        (
            [row["input"], msg(row["mark"]), row["range"]]
            + [f"{row[key]:.{digits}f}".replace("nan", "–") for key, digits in numbers.items()]
            for row in rows
        ),
    )
    say(msg("Most worth knowing better: {input} (now: {mark}).", input=rows[0]["input"], mark=msg(rows[0]["mark"])))


def plot_element(ranking: Ranking, path: Path) -> None:
    panels = {
        f"{OUTPUTS[name]}{' (indicative)' * ranking.indicative}, {ranking.element_id}": [
            (f"{row['input']} ({row['range']})", row["total_sobol_percent"], row["mark"])
            for row in output.inputs[:MOST_BARS]
        ]
        for name, output in ranking.outputs.items()
    }
    _plot(panels, msg("Share of the variance in %, for the assumed ranges. Measure from the top down"), path)


def _plot(panels: dict[str, list], label: str, path: Path) -> None:
    from rescreen.outputs.plots import draw_ranking, write_plot

    write_plot(draw_ranking(panels, label), path)
