import re
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from rescreen.errors import UsageError
from rescreen.outputs.plots import draw_curves, draw_ranking, draw_trend, render_svg, write_plot
from rescreen.risk.trend.accidents import fit_trend

CURVE = {"people": ([120, 12, 0], [1e-9, 2e-8, 1e-5])}


def read_texts(figure):
    root = ElementTree.fromstring(render_svg(figure))
    return [node.text for node in root.iter("{http://www.w3.org/2000/svg}text")]


def test_a_frequency_holds_up_to_its_extent(parameters):
    line = draw_curves(CURVE, parameters).axes[0].lines[0]
    assert line.get_drawstyle() == "steps-pre"
    assert line.get_xydata()[:3].tolist() == [[1, 2e-8], [12, 2e-8], [120, 1e-9]]


def test_the_three_lines_are_the_limits_of_the_colours(parameters):
    deaths = draw_curves({}, parameters).axes[0].lines
    index = draw_curves({}, parameters, is_index=True).axes[0].lines
    assert [line.get_ydata()[0] for line in deaths] == approx([1e-5, 1e-6, 1e-7])
    assert deaths[0].get_xydata() == approx(np.array([[10, 1e-5], [1e4, 1e-11]]), rel=1e-9, abs=0)
    assert index[0].get_ydata() == approx([1e-5, 1e-5 * 10 ** (-20 / 3 * 0.7)], rel=1e-9, abs=0)
    assert len({line.get_linestyle() for line in deaths}) == 3


def test_an_svg_is_the_same_every_time_and_refers_to_nothing_outside(parameters):
    first, second = (render_svg(draw_curves(CURVE, parameters)) for _ in range(2))
    assert first == second
    assert set(re.findall(r'(?:href="|url\()(.)', first)) == {"#"}
    assert "<style" not in first


def test_users_text_stays_text(parameters):
    names = [r"$\frac{$", "_line", "<script>&", "東京", r"\$5"]
    texts = read_texts(draw_curves(dict.fromkeys(names, ([], [])), parameters, title="a\x00b $x$"))
    assert {*names, "a b $x$"} <= set(texts)
    assert set(names) <= set(read_texts(draw_ranking({names[0]: [(name, 1, name) for name in names]}, "%")))


def test_every_label_of_the_trend_is_translated(parameters):
    series = pd.DataFrame({"year": range(2000, 2006), "accidents": [5, 3, 0, 4, 1, 2], "exposure": 1e6})
    trend = draw_trend(fit_trend(series, parameters).table, word=str.upper)
    texts = read_texts(trend)
    assert "POISSON" in texts
    assert "LEAST SQUARES" not in texts
    assert not [text for text in texts if re.search("[a-z]{2}", text)]


def test_a_plot_is_written_as_its_name_says(tmp_path):
    figure = draw_ranking({"a": [("b", 1, "")], "empty": []}, "%")
    for name, start in ("a.svg", b"<svg"), ("a.PNG", b"\x89PNG"):
        write_plot(figure, tmp_path / name)
        assert (tmp_path / name).read_bytes().startswith(start)
    with pytest.raises(UsageError, match="SVG or PNG"):
        write_plot(figure, tmp_path / "a.docx")
