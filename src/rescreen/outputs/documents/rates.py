"""An actualisation's chapter on release rates: the series, its trend, the normalisations, and the rates."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from rescreen.messages import msg, translate
from rescreen.messages.terms import name_term
from rescreen.outputs.documents.word import Word
from rescreen.outputs.numbers import format_number
from rescreen.outputs.plots import draw_trend
from rescreen.release.comparing.actualisation import find_mean
from rescreen.release.stored import StoredRelease

METHODS = {
    "rail": msg(
        "The published release rates are carried forward by a trend factor. It is the ratio of two release "
        "frequencies, each the releases on record a year, scaled by the fitted accident rate over its mean."
    ),
    "road": msg(
        "The published release rates hold, unless a table of dangerous-goods accidents or the trend of a yearly "
        "series renews them."
    ),
    "pipeline": msg("The rate of ruptures follows from each pipe's own attributes, and is not renewed from a series."),
}
RATES = {
    "edition": msg("Edition of the published rates"),
    "last_year": msg("Last year of the series"),
    "mean_rate": msg("Mean accident rate per train-km"),
    "trend_rate": msg("Fitted accident rate per train-km, in the last year"),
    "release_frequency": msg("Releases a year in the whole network"),
    "trend_factor": msg("Trend factor"),
}
MEANS = {
    "normalisation_factor": msg("Normalisation factor, mean of the elements"),
    "rupture_rate_per_km_year": msg("Ruptures per km and year, mean of the elements"),
}
SERIES_COLUMNS = 3  # side by side


def add_rates(word: Word, old: StoredRelease, new: StoredRelease) -> None:
    word.heading(msg("Release rates"))
    for mode, elements in new.elements.items():
        title = name_term(mode)
        word.heading(title, 2)
        if mode in METHODS:
            word.say(METHODS[mode])
        if (trend := new.release.read_table(f"{mode}_trend")) is not None:
            unit = msg("Accidents per train-km") if mode == "rail" else msg("Accidents per vehicle-km")
            figure = draw_trend(trend, unit, lambda text: translate(text, word.language))
            word.figure(figure, msg("{mode}: accident rates and their fitted trend", mode=title))
            headers = [msg("Year"), msg("Accidents"), msg("Million km")] * SERIES_COLUMNS
            word.table(msg("{mode}: the series of accidents", mode=title), headers, _fold_series(trend), len(headers))
        if "normalisation_factor" in elements:
            word.say(
                msg(
                    "A normalisation offsets a change of method, so that the network's total release frequency stays. "
                    "A factor of 1 means none. A real change of traffic, speed or track is never normalised."
                )
            )
        headers = [msg("Figure of the calculation"), msg("Before"), msg("Now")]
        word.table(msg("{mode}: rates before and now", mode=title), headers, list_rates(mode, old, new), 2)


def list_rates(mode: str, *releases: StoredRelease) -> Iterator[list[str]]:
    """List each rate's name, and its value in each release."""
    rates = [one.manifest.modes[mode].rates if mode in one.elements else {} for one in releases]
    for name in rates[-1]:
        spell = "{:.0f}".format if name in ("edition", "last_year") else format_number
        yield [_name_rate(name), *(spell(one[name]) if name in one else "–" for one in rates)]
    for name in (name for name in MEANS if name in releases[-1].elements[mode]):
        means = [find_mean(one.elements.get(mode), name) for one in releases]
        yield [MEANS[name], *("–" if np.isnan(mean) else format_number(mean) for mean in means)]


def _name_rate(name: str) -> str:
    if (kind := name.removeprefix("rate_factor_")) != name:
        return msg("Renewed over published rate, {kind}", kind=name_term(kind))
    if (kind := name.removeprefix("release_rate_")) != name:
        return msg("Release rate of liquids per vehicle and 100 m, {kind}", kind=name_term(kind))
    if (kind := name.removeprefix("rate_")) != name:
        return msg("Release rate of liquids per tank wagon and 100 m; switches: {kind}", kind=name_term(kind))
    return RATES.get(name, name)


def _fold_series(trend: pd.DataFrame) -> Iterator[list[str]]:
    years = [
        [f"{one.year:.0f}", format_number(one.accidents), format_number(one.exposure / 1e6)]
        for one in trend.itertuples()
    ]
    height = -(-len(years) // SERIES_COLUMNS)
    years += [["", "", ""]] * (height * SERIES_COLUMNS - len(years))
    return ([cell for year in years[row::height] for cell in year] for row in range(height))
