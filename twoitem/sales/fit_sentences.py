"""Fitted demand in plain words."""

from twoitem import text
from twoitem.sales.fitting import ItemFits

CRITERION = (
    "The recommended shape has the lowest score by the Bayesian information criterion, which rewards a close fit "
    "and charges for each extra parameter. Shapes within 6 points of it fit about as well."
)


def attach_verdict(fits: ItemFits) -> str:
    """What the data says about r, over all plausible shapes. Empty if r was not estimated."""
    if fits.attach_range is None:
        return ""
    low, high = (text.period(end) for end in fits.attach_range)
    if not fits.attach_unclear:
        return f"Over all shapes that fit about as well, r lies between {low} and {high}."
    return (
        f"The data cannot tell r from this item's own demand: anything from {low} to {high} fits about as well. "
        "So r is 0 unless you give it."
    )
