"""Fitted demand as rows of text."""

import math

from twoitem import text
from twoitem.analysis.inputs import unit_template
from twoitem.model.fields import field_at
from twoitem.sales.fitting import Fit, ItemFits
from twoitem.text import Rows


def estimate_rows(time_unit: str, fit: Fit) -> Rows:
    rows = [["", "Estimate", "95% interval"]]
    for estimate in (*fit.estimates, *filter(None, [fit.attach_rate])):
        path = "items.1.attach_rate" if estimate is fit.attach_rate else f"items.1.demand.{estimate.key}"
        field, index = field_at(path), estimate.key.partition(".")[2]
        name = f"{field.label} {text.subscript('a', int(index)) if index else field.symbol}"
        if estimate is fit.attach_rate:
            name = "Extra sold with each main item"
        if index and "times" in fit.demand:
            name = f"Demand at {text.period(fit.demand['times'][int(index)])}"
        half_width = f"± {text.period(estimate.half_width)}" if estimate.half_width < math.inf else "unknown"
        rows.append([f"{name} ({text.unit(unit_template(path), time_unit)})", text.number(estimate.value), half_width])
    return rows


def score_rows(fits: ItemFits) -> Rows:
    rows = [[fit.shape.capitalize(), f"{fit.score:,.1f}", text.quantity(fit.typical_error)] for fit in fits.fits]
    return [["Shape", "Score (0 is best)", "Typical error (units per row)"], *rows]
