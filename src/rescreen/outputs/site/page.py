"""A site assessment as a page."""

from collections.abc import Mapping
from typing import Any

from rescreen.outputs.site.tables import list_notes, tabulate_assessment


def render_assessment(result: Mapping[str, Any]) -> str:
    """Return a page that needs no other file."""
    from jinja2 import Environment, PackageLoader, StrictUndefined

    from rescreen.outputs.plots import render_svg
    from rescreen.outputs.site.figures import draw_assessment

    loader = PackageLoader("rescreen.outputs", ".")
    environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    return environment.get_template("site/page.html").render(
        result=result,
        notes=list_notes(result),
        tables=tabulate_assessment(result),
        plots={name: render_svg(figure) for name, figure in draw_assessment(result).items()},
    )
