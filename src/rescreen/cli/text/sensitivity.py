"""A ranking of inputs, as text and as a plot."""

from pathlib import Path
from typing import Any

from rescreen.cli.output import say, say_findings, say_table

OUTPUTS = {
    "deaths": "Expected deaths",
    "polluted_area_km2": "Polluted surface water (km²)",
    "outage_person_months": "Outage of wells (person-months)",
}
MOST_BARS = 12


def say_study(result: dict[str, Any]) -> None:
    keys = ["published_derivative", "derivative", "published_sobol", "sobol", "sampled_sobol", "stated_sobol"]
    say_table(
        ["", "Meaning", ">Published |G|", ">G", ">Published S", ">S", ">S sampled", ">S stated", "Stated range"],
        (
            [
                *(row["variable"], row["meaning"]),
                *(f"{row[f'{key}_percent']:.2f}" for key in keys),
                f"{row['stated_low']:g} to {row['stated_high']:g}",
            ]
            for row in result["inputs"]
        ),
    )
    say(f"\nIn per cent. G is the derivative measure. S is Sobol's first-order index with {_describe_spread(result)};")
    say("'S stated' has the study's stated ranges instead, which cannot be those that it used.")
    gaps = "up to {derivative:.2f} points in G and {sobol:.2f} in S"
    say(f"The published table is not reproduced exactly: it differs by {gaps.format(**result['gaps'])}.")
    if result["variant_gaps"]:
        say(f"With one bracket moved, the model differs by {gaps.format(**result['variant_gaps'])}.")
    say("This model is the study's stand-in. For a real road, use 'rescreen sensitivity element'.")


def plot_study(result: dict[str, Any], model: str, path: Path) -> None:
    from rescreen.outputs.plots import draw_ranking, write_plot

    bars = [(f"{row['variable']} {row['meaning']}", row["sobol_percent"], "") for row in result["inputs"]]
    label = f"Sobol index in %, {_describe_spread(result)}"
    write_plot(draw_ranking({f"The study's {model} model": bars}, label), path)


def _describe_spread(result: dict[str, Any]) -> str:
    return f"every input within ±{100 * result['spread']:g} %"


def say_element(result: dict[str, Any]) -> None:
    say_findings(result.get("findings", ()))
    say(f"{result['mode'].capitalize()} element {result['element_id']}. {result['basis']}")
    for name, output in result["outputs"].items():
        say(f"\n{OUTPUTS[name]} per year and 100 m: {output['value']:.3g}", style="bold")
        _say_ranking(output["inputs"])
        if output["without_effect"]:
            say(f"Without effect: {', '.join(output['without_effect'])}.")
    say("\nIndices hold for these ranges alone, which are assumed unless you gave them with --range.")
    if result["not_varied"]:
        say(f"Not varied, being zero, empty or exactly known: {', '.join(result['not_varied'])}.")
    if result["not_assessed"]:
        say(f"Not assessed, for lack of inputs: {', '.join(OUTPUTS[one] for one in result['not_assessed'])}.")


def _say_ranking(rows: list[dict[str, Any]]) -> None:
    if not rows:
        return say("No input changes it within its range.")
    numbers = {"elasticity": 2, "derivative_percent": 1, "sobol_percent": 1, "total_sobol_percent": 1}
    say_table(
        ["Input", "Now", "Range", ">Elasticity", ">Derivative %", ">Sobol %", ">With interactions %"],
        (
            [row["input"], row["mark"], row["range"]]
            + [f"{row[key]:.{digits}f}".replace("nan", "–") for key, digits in numbers.items()]
            for row in rows
        ),
    )
    say(f"Most worth knowing better: {rows[0]['input']} (now: {rows[0]['mark']}).")


def plot_element(result: dict[str, Any], path: Path) -> None:
    from rescreen.outputs.plots import draw_ranking, write_plot

    caveat = " (indicative)" if result["indicative"] else ""
    panels = {
        f"{OUTPUTS[name]}{caveat}, {result['element_id']}": [
            (f"{row['input']} ({row['range']})", row["total_sobol_percent"], row["mark"])
            for row in output["inputs"][:MOST_BARS]
        ]
        for name, output in result["outputs"].items()
    }
    write_plot(
        draw_ranking(panels, "Share of the variance in %, for the assumed ranges. Measure from the top down"), path
    )
