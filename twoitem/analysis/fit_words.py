"""Fitted demand in plain words."""

from collections.abc import Mapping

from twoitem import text
from twoitem.analysis.fitting import Fit, ItemFits

CRITERION = (
    "The recommended shape has the lowest score by the Bayesian information criterion, which rewards a close fit "
    "and charges for each extra parameter. Shapes within 6 points of it fit about as well."
)


def summary(fits: Mapping[str, Fit]) -> str:
    sentences = [
        f"{name}: {fit.shape} demand" + (f", with r = {text.period(fit.attach_rate.value)}" if fit.attach_rate else "")
        for name, fit in list(fits.items())[:3]
    ]
    return ". ".join(sentences) + ("." if len(fits) <= 3 else f". And {len(fits) - 3} more.")


def attach_verdict(fits: ItemFits) -> str:
    """What the data says about r, over all plausible shapes. Empty if r was not estimated."""
    if fits.attach_range is None:
        return ""
    low, high = (text.period(end) for end in fits.attach_range)
    if not fits.attach_unclear:
        return f"Over all shapes that fit about as well, r lies between {low} and {high}."
    return (
        f"The data cannot tell r from this item's own demand: anything from {low} to {high} fits about as well. "
        "Add sales from after the lead stopped, or type r if you know it."
    )
