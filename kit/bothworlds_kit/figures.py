"""One look for every figure: a column's width, and colours that markers repeat."""

import io
import textwrap
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bothworlds_kit import Row
from bothworlds_kit.files import encodable

COLUMN = 3.4  # inches
# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = "os^Dv<P"
GREY = "#666666"
_RC: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 8,
    "figure.titlesize": 8,
    "legend.fontsize": 7,
    "legend.frameon": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "lines.linewidth": 1.1,
    "lines.markersize": 3.5,
    "pdf.fonttype": 42,
    "svg.hashsalt": "bothworlds",
}


def look(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[index % len(MARKERS)]}


def literal(text: str) -> str:
    """Keep a user's text from being read as mathematics, or as a label to leave out."""
    return ("\u200b" if text.startswith("_") else "") + encodable(text).replace("$", r"\$")


def render(
    title: str,
    draw: Callable[..., None],
    *,
    panels: int = 1,
    columns: int = 1,
    height: float = 3.0,
    width: float = COLUMN,
    formats: Sequence[str] = ("png", "pdf"),
) -> dict[str, bytes]:
    """Call draw(*axes) on stacked panels, and return the picture in each format."""
    # From the defaults, so that the user's matplotlibrc changes nothing.
    defaults = {key: mpl.rcParamsDefault[key] for key in mpl.rcParamsDefault if key != "backend"}
    with mpl.rc_context(defaults | _RC), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a name in a script that the font lacks
        figure = Figure(figsize=(width, height), layout="constrained")
        if title:
            figure.suptitle(literal(textwrap.fill(title, int(width * 15))), fontweight="bold")
        draw(*figure.subplots(panels, columns, squeeze=False).ravel())
        pictures = {}
        for suffix in formats:
            buffer = io.BytesIO()
            undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(suffix)
            figure.savefig(buffer, format=suffix, dpi=220, metadata=undated)
            pictures[suffix] = buffer.getvalue()
    return pictures


def files(name: str, pictures: dict[str, bytes]) -> dict[str, str | bytes]:
    return {f"{name}.{suffix}": content for suffix, content in pictures.items()}


def legend_below(axes: Axes, columns: int = 2) -> None:
    handles, labels = axes.get_legend_handles_labels()
    axes.figure.legend(handles, labels, loc="outside lower center", ncols=columns, columnspacing=1)


def curve(
    axes: Axes, rows: Sequence[Row], index: int, label: str, y: str = "mean", **style: Any
) -> None:
    """Values against the horizon, with a band where the rows carry an interval."""
    horizons = [row["horizon"] for row in rows]
    axes.plot(horizons, [row[y] for row in rows], label=label, **{**look(index), **style})
    if y == "mean" and "low" in rows[0]:
        band = [[row[end] for row in rows] for end in ("low", "high")]
        axes.fill_between(horizons, band[0], band[1], color=look(index)["color"], alpha=0.25, lw=0)
    axes.set_xscale("log", base=2)
    axes.set_xlabel("horizon T")
