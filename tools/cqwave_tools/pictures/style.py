"""What all pictures share: their look, the colour scale, sheets of panels and saving."""
import io
import math
from pathlib import Path
from typing import Any, Iterable

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from .stored import BadInput

SOLID, INK = "#b4b9bf", "#22262a"
DIVERGING = "RdBu_r"
SPIKE_VALUES = 100
LOOK = {
    "font.size": 9,
    "axes.titlesize": 10,
    "figure.titlesize": 11,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "lines.linewidth": 1.2,
    "grid.alpha": 0.3,
    "axes.formatter.limits": (-3, 5),
    "figure.dpi": 100,
}


def new_figure(width: float, height: float, title: str = "") -> Any:
    # A user's matplotlibrc could hand every name to LaTeX.
    matplotlib.rcdefaults()
    matplotlib.rcParams.update(LOOK)
    figure = Figure(figsize=(width, height), constrained_layout=True)
    FigureCanvasAgg(figure)
    if title:
        figure.suptitle(literal(title))
    return figure


def literal(text: str) -> str:
    """Text that Matplotlib shows as it is, and not as a formula."""
    shown = (letter if letter.isprintable() or letter == "\n" else "?" for letter in text)
    return "".join(shown).replace("$", r"\$")


def shortened(name: str, length: int) -> str:
    return name if len(name) <= length else f"{name[:length // 2]}…{name[1 - length // 2:]}"


def distinct(values: Iterable[float]) -> list[str]:
    """The numbers, with enough digits to tell them apart."""
    numbers = list(values)
    for digits in range(4, 18):
        texts = [f"{number + 0.0:.{digits}g}" for number in numbers]
        if len(set(texts)) == len(set(numbers)):
            break
    return texts


class Scale:
    """A diverging colour scale centred on zero, shared by several arrays.

    It spans their values, but lets a singularity such as a point source's run off its ends.
    NaN stands for no value.
    """

    def __init__(self, arrays: Iterable[Any], limit: float | None = None) -> None:
        peak = bulk = 0.0
        for array in arrays:
            sizes = np.abs(array[~np.isnan(array)])
            if sizes.size:
                below_spike = sizes.size - 1 - min(sizes.size // 200, SPIKE_VALUES)
                peak = max(peak, sizes.max())
                bulk = max(bulk, np.partition(sizes, below_spike)[below_spike])
        self.limit = limit or (bulk if peak > 3 * bulk > 0 else peak) or 1.0
        self.clips = peak > self.limit
        self.colours = ScalarMappable(Normalize(-self.limit, self.limit), DIVERGING)

    @property
    def options(self) -> dict[str, Any]:
        return {"cmap": self.colours.cmap, "norm": self.colours.norm}

    def add_bar(self, canvas: Any, axes: Any, label: str, **options: Any) -> None:
        extend = "both" if self.clips else "neither"
        canvas.colorbar(self.colours, ax=axes, label=label, extend=extend, **options)


class Sheet:
    """A grid of `count` equal panels, `aspect` times as high as wide, that fills a page's width."""

    WIDTH = 11.0

    def __init__(self, count: int, aspect: float, most_height: float = 9.0) -> None:
        aspect = min(max(aspect, 0.1), 10)

        def panel_width(columns: int) -> float:
            rows = math.ceil(count / columns)
            across = (self.WIDTH - 1.4) / columns - 0.15
            return min(across, (most_height / rows - 0.35) / aspect, 6.0, 6.0 / aspect)

        def merit(columns: int) -> float:
            return panel_width(columns) * (1 if count % columns == 0 else 0.8)

        self.count = count
        self.columns = max(range(1, count + 1), key=merit)
        self.rows = math.ceil(count / self.columns)
        self.width = max(self.columns * (panel_width(self.columns) + 0.15) + 1.4, 5)
        self.height = max(self.rows * (panel_width(self.columns) * aspect + 0.35) + 0.5, 2)

    def panels(self, canvas: Any, **options: Any) -> list[Any]:
        grid = canvas.add_gridspec(self.rows, self.columns)
        return [canvas.add_subplot(grid[i], **options) for i in range(self.count)]

    def label_edges(self, panels: list[Any]) -> None:
        """Leaves the axes' labels to the panels on the left and at the bottom."""
        for i, axes in enumerate(panels):
            if i + self.columns < self.count:
                axes.set_xlabel("")
                axes.tick_params(labelbottom=False)
            if i % self.columns:
                axes.set_ylabel("")
                axes.tick_params(labelleft=False)


def write(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as cause:
        raise BadInput(f"cannot write {path}: {cause.strerror}") from cause


def save(figure: Any, path: Path, dpi: float | None = None) -> None:
    """Draws in memory first, so that a failure leaves an earlier picture alone."""
    content = io.BytesIO()
    figure.savefig(content, format=path.suffix[1:].lower(), dpi=dpi or figure.dpi)
    write(path, content.getvalue())
