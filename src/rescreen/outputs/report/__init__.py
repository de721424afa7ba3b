"""The HTML report, and the comparison page that shares its opening."""

from rescreen.outputs.report.pages import render_comparison_page, render_report

__all__ = ["render_comparison_page", "render_report"]
