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
        name = f"{field.label} {field.symbol}"
        if index:
            at = fit.demand.get("times")
            name = (
                f"Demand at {text.period(at[int(index)])}" if at else f"{field.label} {text.subscript('a', int(index))}"
            )
        margin = f"± {text.period(estimate.margin)}" if estimate.margin < math.inf else "cannot be told"
        rows.append([f"{name} ({text.unit(unit_template(path), time_unit)})", text.number(estimate.value), margin])
    return rows


def score_rows(fits: ItemFits) -> Rows:
    rows = [[fit.shape.capitalize(), f"{fit.score:,.1f}", text.quantity(fit.typical_error)] for fit in fits.fits]
    return [["Shape", "Score (0 is best)", "Typical miss (units a row)"], *rows]
