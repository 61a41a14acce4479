"""What a reader would find wrong with a figure, found from its drawn parts."""

import re
from itertools import combinations

from matplotlib.backends.backend_agg import FigureCanvasAgg

_KEY = re.compile(r"[a-z]{2}\.[a-z_]{2}|[a-z]{2}_[a-z]|, (°|m|s)$|degree")


def faults(figure):
    """Legends over axes, texts that collide or leave the figure, and axes that are labelled with keys."""
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    renderer, found = canvas.get_renderer(), []
    panels = [axes for axes in figure.axes if axes.get_visible() and axes.axison]
    parts = [figure, *_subfigures(figure)]
    legends = [each for part in parts for each in part.legends]
    legends += [axes.get_legend() for axes in panels if axes.get_legend()]
    texts = [text for part in parts for text in part.texts]
    for axes in panels:
        texts += [axes.title, axes.xaxis.label, axes.yaxis.label]
        for axis in axes.xaxis, axes.yaxis:
            texts += [tick.label1 for tick in axis._update_ticks()] + [axis.get_offset_text()]
            found += [f"a key in '{axis.label.get_text()}'"] * bool(_KEY.search(axis.label.get_text()))
    texts = [text for text in texts if text.get_visible() and text.get_text().strip()]
    boxes = [(text.get_text(), text.get_window_extent(renderer).padded(-0.5)) for text in texts]
    for legend in legends:
        box = legend.get_window_extent(renderer).padded(-2)
        name = f"the legend of {legend.get_texts()[0].get_text()}"
        found += [f"{name} covers axes" for axes in panels if box.overlaps(axes.bbox)]
        boxes.append((name, box))
    found += [f"'{a}' meets '{b}'" for (a, one), (b, other) in combinations(boxes, 2) if one.overlaps(other)]
    page = figure.bbox.padded(2)
    return found + [
        f"'{name}' is cut off" for name, box in boxes if not all(map(page.contains, *box.get_points().T))
    ]


def _subfigures(figure):
    for each in figure.subfigs:
        yield each
        yield from _subfigures(each)
