"""Plots for pages and PDFs alike, in the stylesheet's colours. Matplotlib is imported on first use."""

import re
import threading
from base64 import b64encode
from collections.abc import Callable
from functools import cache
from io import BytesIO
from typing import TYPE_CHECKING

from django.conf import settings

from uncertainty_lab.core import conventions, figures

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

#: Matplotlib's font caches are shared, and are not safe across threads.
_drawing = threading.Lock()


@cache
def colour(token: str) -> str:
    tokens = (settings.ASSETS / "static" / "site" / "tokens.css").read_text("utf-8")
    found: dict[str, str] = dict(re.findall(r"--([a-z-]+): (#[0-9a-f]{6});", tokens))
    return found[token]


def literal(text: str) -> str:
    """Users' text for a label: Matplotlib would read what lies between dollar signs as mathematics."""
    return text.replace("$", r"\$")


def svg_url(svg: bytes) -> str:
    return f"data:image/svg+xml;base64,{b64encode(svg).decode()}"


def _mark_ticks(axis: "Axis") -> None:
    """Matplotlib's own way is the process's locale, which all threads share."""
    from matplotlib.ticker import ScalarFormatter

    class Marked(ScalarFormatter):
        def __call__(self, x: float, pos: int | None = None) -> str:
            return figures.marked(super().__call__(x, pos))

    if type(axis.get_major_formatter()) is ScalarFormatter:
        axis.set_major_formatter(Marked(useOffset=False))


def plot(draw: Callable[["Axes"], None], width: float = 6.7, height: float = 2.3) -> str:
    """An address for an <img>. Sizes are in inches; text is drawn as outlines, so it needs no font."""
    from matplotlib.figure import Figure

    with _drawing:
        figure = Figure(figsize=(width, height), layout="constrained")
        axes = figure.subplots()
        axes.spines[["top", "right"]].set_visible(False)
        axes.spines[["left", "bottom"]].set_color(colour("rule-strong"))
        axes.tick_params(labelsize=7.5, colors=colour("ink-soft"))
        axes.ticklabel_format(useOffset=False)
        draw(axes)
        if conventions.current().decimal_mark != ".":
            for each in figure.axes:
                _mark_ticks(each.xaxis)
                _mark_ticks(each.yaxis)
        for label in (axes.xaxis.label, axes.yaxis.label, axes.xaxis.offsetText, axes.yaxis.offsetText):
            label.set(fontsize=8, color=colour("ink-soft"))
        if axes.get_legend_handles_labels()[0]:
            figure.legend(loc="outside upper right", ncols=6, columnspacing=1, frameon=False, fontsize=7.5)
        output = BytesIO()
        figure.savefig(output, format="svg", transparent=True, metadata={"Date": None, "Creator": None})
    return svg_url(output.getvalue())
