"""The Prices page's words and pictures, now and at every position of a slider. See ``policy/slider_frames.py``."""

from functools import lru_cache
from html import escape

from twoitem.analysis import price_sentences
from twoitem.analysis.assumed_prices import assumed_values, with_assumed
from twoitem.analysis.price_comparisons import at_todays_prices
from twoitem.errors import ScenarioError
from twoitem.model.scenario import Scenario
from twoitem.solvers.prices.api import price
from twoitem.views.policy.slider_frames import FrameSet, frame_set
from twoitem.views.prices.price_figures import Comparison, PriceAxes, pictures_of

# Notes with more letters than this, such as those that name dozens of items, go below the pictures.
_LONGEST_WARNING = 260


def compare(given: Scenario) -> Comparison:
    scenario = with_assumed(given, assumed_values(given))
    return Comparison(price(scenario), at_todays_prices(scenario), given)


def long_notes(comparison: Comparison) -> tuple[str, ...]:
    notes = price_sentences.other_notes(comparison.best)
    return notes if len(" ".join(notes)) > _LONGEST_WARNING else ()


def words_of(comparison: Comparison) -> dict[str, str]:
    """The page's words as HTML, by the key of the container that each part goes in."""
    best = comparison.best
    answer, gain = escape(price_sentences.answer(best)), escape(price_sentences.gain(best, comparison.today))
    warning = " ".join(price_sentences.other_notes(best))
    if long_notes(comparison):
        warning = "This answer has reached some limits. Read the notes below the pictures before you act on it."
    warning = f"{price_sentences.bargain_warning(best)} {warning}".strip()
    assumed = price_sentences.assumed(comparison.given)
    return ({"assumed": f"<p>{escape(assumed)}</p>"} if assumed else {}) | {
        "answer": f"<p>{answer} <br>{gain}</p>",
        "reason": f"<p>{escape(price_sentences.against_cost(best))}</p>",
        "warning": f"<p>{escape(warning)}</p>",
    }


# The students in a class start from one preset, and so ask for the same frame sets.
@lru_cache(maxsize=16)
def price_frames(
    scenario: Scenario, path: str, values: tuple[float, ...], axes: PriceAxes, may_widen: bool
) -> FrameSet:
    """A frame for each of the ``values`` of the input at ``path``. See ``input_frames``."""
    results: list[Comparison | ScenarioError] = []
    for value in values:
        try:
            results.append(compare(scenario.replace({path: value})))
        except ScenarioError as error:
            results.append(error)
    solved = [each for each in results if isinstance(each, Comparison)]
    if may_widen and not all(map(axes.show, solved)):
        axes = axes.widened(solved)
    pages = (each if isinstance(each, ScenarioError) else (words_of(each), pictures_of(each, axes)) for each in results)
    return frame_set(pages, axes)
