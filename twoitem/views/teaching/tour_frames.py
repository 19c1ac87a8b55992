"""The whole tour as the browser plays it. A *frame* is the words and the picture at one position of a slider."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from twoitem.files.export import file_stem
from twoitem.teaching import tour
from twoitem.views import slides, theme
from twoitem.views.teaching import tour_figures as figures

Pictures = Callable[[Sequence[tour.Position]], list[theme.Figure]]

# Each screen, its pictures, and what a screen reader says of them.
SCREENS: list[tuple[Callable[[], tour.Screen], Pictures, str]] = [
    (tour.one_order, figures.stock, "The stock of Item 1 falls from the order to zero at T₁"),
    (tour.its_cost, figures.cost_and_its_parts, "As T₁ grows, ordering costs less a year and holding costs more"),
    (tour.spoilage, figures.stock_with_and_without_spoilage, "The stock over time, with and without spoilage"),
    (tour.a_break, figures.cost_with_a_break, "The cost rate against T₁, with a jump at the break at 0.4 years"),
    (tour.second_item, figures.stock, "The stock of both items. Item 2's falls more slowly after Item 1 runs out"),
    (tour.the_grid, figures.grid, "The grid of cells, with T₁ across and T₂ up"),
    (tour.staying_and_jumping, figures.cost_above_the_optimum, "The cost rate against T₂, on both sides of a break"),
    (tour.papers_steps, figures.papers_steps, "The paper's method on the grid of cells"),
]


def _frames(screen: tour.Screen, pictures: Pictures, alt: str) -> dict[str, Any]:
    drawn = pictures(screen.positions)
    for figure in drawn:
        # The reader cannot zoom, so the axes hold still.
        figure["layout"]["xaxis"]["fixedrange"] = figure["layout"]["yaxis"]["fixedrange"] = True
    frames = []
    for position, figure in zip(screen.positions, drawn, strict=True):
        words = {"value": position.value, "words": position.words, "result": position.result}
        key = f"{position.words} {screen.control}: {position.value}. {position.result}"
        slide = slides.changes_for_slide(figure, "", screen.title, key) | {"name": file_stem(f"Tour {screen.title}")}
        frames.append({**words, "figure": figure, "slide": slide})
    start = [position.value for position in screen.positions].index(screen.start)
    return {"title": screen.title, "control": screen.control, "alt": alt, "start": start, "frames": frames}


@cache
def packed_tour() -> str:
    """Every screen with all its frames, as gzipped JSON in base 64. It is the same for all users."""
    screens = [_frames(screen(), pictures, alt) for screen, pictures, alt in SCREENS]
    return theme.packed(screens)
