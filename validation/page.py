"""What a section of the page is made of, and how it is written."""

import io
import math
import re
from dataclasses import dataclass
from textwrap import fill

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from hullwave.plots.figures import BLUE, GREEN, RED

MEASUREMENT, CODE, THEORY, FIT, ITSELF = "measurement", "another code", "theory", "fit", "itself"

OURS = {"color": BLUE, "label": "Hullwave"}
MEASURED = {"color": "black", "marker": "o", "ms": 3.5, "ls": "", "mfc": "none", "label": "measured"}
OTHER = {"color": RED, "ls": "--", "lw": 1.2}
SECOND = {"color": GREEN, "ls": ":", "lw": 1.8}


@dataclass(frozen=True)
class Check:
    """An error, and the most that it should be. A unit of "%" shows a share as a percentage.

    A check against a measurement goes into the page's first table. It names its `ship`, and may have the error of
    the Rankine panel method with a target of its own, and the name and error of another code.
    """

    what: str
    reference: str
    kind: str
    error: float | None  # with strip theory, where stage 1 matters
    target: float | None = None
    unit: str = ""
    ship: str = ""
    rankine: float | None = None
    peer: tuple[str, float] | None = None
    rankine_target: float | None = None

    @property
    def missed(self):
        pairs = (self.error, self.target), (self.rankine, self.rankine_target)
        return any(target is not None and not abs(error) <= target for error, target in pairs)

    def shown(self, error):
        if error is None:
            return ""
        return f"{rounded(100 * error)} %" if self.unit == "%" else f"{rounded(error)} {self.unit}".strip()

    def row(self):
        return self.what, self.reference, self.kind, self.shown(self.error)

    def measured_row(self):
        peer = f"{self.shown(self.peer[1])} ({self.peer[0]})" if self.peer else ""
        return self.what, self.reference, self.shown(self.error), self.shown(self.rankine), peer


@dataclass(frozen=True)
class Section:
    """Checks, a figure, and then paragraphs and tables that say what they mean."""

    title: str
    checks: list[Check]
    figure: object
    blocks: list[str]

    @property
    def anchor(self):
        return "#" + re.sub(r"[^\w -]", "", self.title.lower()).replace(" ", "-")

    def markdown(self, image):
        rows = [check.row() for check in self.checks if check.kind != MEASUREMENT]
        checks = [table(("Quantity", "Against", "Kind", "Error"), rows)] if rows else []
        blocks = [block if block.startswith("|") else paragraph(block) for block in self.blocks]
        picture = [f"![{self.title}]({image})"] if self.figure else []
        return "\n\n".join([f"## {self.title}", *checks, *picture, *blocks])


def rounded(value):
    """Two figures, and none so small that rounding errors would change them from run to run."""
    if not math.isfinite(value):
        return str(value)
    if abs(value) < 0.01:
        return "< 0.01"
    return f"{value:.{max(0, 1 - math.floor(math.log10(abs(value))))}f}".replace("-", "−")


def signed(share):
    return f"{100 * share:+.0f} %".replace("-", "−")


def paragraph(text):
    # The no-break space keeps a percent sign on the line of its number.
    text = " ".join(text.split()).replace(" %", "\xa0%")
    return fill(text, 120, break_long_words=False, break_on_hyphens=False).replace("\xa0", " ")


def table(header, rows):
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in (header, *rows)]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:]])


def panels(rows, columns, height=2.5, **options):
    """A figure of the page's width, and its axes."""
    figure = Figure(figsize=(11, rows * height), layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def palette_png(figure):
    """The figure as a small file that carries no date or version."""
    full, small = io.BytesIO(), io.BytesIO()
    figure.savefig(full, format="png", dpi=90)
    Image.open(full).convert("RGB").quantize(48, Image.Quantize.FASTOCTREE).save(small, "png", optimize=True)
    return small.getvalue()


def read(file):
    """A CSV file as an array with named columns."""
    return np.genfromtxt(file, delimiter=",", names=True, dtype=None, encoding="utf-8")


def rms(errors):
    return np.sqrt(np.mean(np.square(errors), axis=0))


def worst(errors):
    return np.abs(errors).max()


def phasor(amplitude, degrees):
    return np.asarray(amplitude) * np.exp(1j * np.radians(np.asarray(degrees)))
