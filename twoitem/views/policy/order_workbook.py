"""A policy as a workbook for people: what to order in plain words and round numbers, and then the CSV's rows."""

import io
from collections.abc import Sequence
from textwrap import wrap

from twoitem import text
from twoitem.analysis import explain, own_periods, stockouts
from twoitem.files.export import policy_rows, write_sheet
from twoitem.model.dates import days_in
from twoitem.model.scenario import Scenario
from twoitem.solvers.period_text import PeriodText
from twoitem.solvers.policy import Policy
from twoitem.views.policy.input_tables import input_rows

_ASSUMPTIONS = (
    "The costs are those of ordering, holding stock and spoilage. Buying the units that are sold is not among them. "
    "A profit is what is left of the sales after buying those units and paying those costs.",
    "All items arrive together, and the order is repeated when its last item runs out. Demand then starts again.",
    "Demand is known exactly, and t in its formula is the time since the delivery.",
    "There is no safety stock, delivery time or pack size.",
    "Sales that are lost while an item is sold out are not counted as a cost.",
    "A retroactive holding rate is set by how long the item lasts, and is paid for all of that time. An incremental "
    "one is paid only for the time to which it applies.",
)
# In characters.
_WIDTHS = (24, 30, 34, 28)
_LINE_HEIGHT, _TALLEST_ROW = 15, 409
_STYLES: dict[str, dict[str, object]] = {
    "title": {"bold": True, "font_size": 16},
    "heading": {"bold": True, "font_size": 13},
    "header": {"bold": True, "bottom": 1},
    "total": {"bold": True},
    "plain": {},
}
# A line's style and its cells. A single cell runs across the page.
Line = tuple[str, Sequence[str | float]]


def _rounded(value: float) -> float:
    """Whole from 100 up, and to three digits below that."""
    return round(value) if abs(value) >= 100 else float(f"{value:.3g}")


def _duration(policy: Policy, item: int) -> str:
    period, days = policy.periods[item], days_in(policy.scenario.time_unit) or 0
    words = PeriodText(policy.scenario, digits=3).duration(period, policy.just_over[item])
    return f"{words} (about {text.count(period * days, 'day')})" if days > 1 and period * days >= 2 else words


def _heading(words: str) -> list[Line]:
    return [("plain", []), ("heading", [words])]


def _paragraphs(*paragraphs: str) -> list[Line]:
    return [("plain", [words]) for words in paragraphs if words]


def _money_a_year(label: str, rate: float, scenario: Scenario) -> Line:
    factor, span = explain.in_a_year(scenario)
    return "total", [f"{label} {span} ({scenario.currency})".removesuffix(" ()"), _rounded(rate * factor)]


def _policy_lines(heading: str, policy: Policy) -> list[Line]:
    cycle = max(policy.periods)
    lines = [*_heading(heading), ("header", ["Item", "Units in each order", "They last", "Sold out"])]
    for item, name in enumerate(policy.scenario.item_names):
        share = policy.time_out_of_stock[item] / cycle
        sold_out = f"{text.percent(share)} of the time" if share else "never"
        lines.append(("plain", [name, _rounded(policy.quantities[item]), _duration(policy, item), sold_out]))
    lines.append(("total", ["Time between orders", _duration(policy, policy.periods.index(cycle))]))
    for label, rate in (("Cost", policy.calendar_cost_rate), ("Profit", policy.profit_rate)):
        if rate is not None:
            lines.append(_money_a_year(label, rate, policy.scenario))
    return lines + _paragraphs(*explain.flag_notes(policy), explain.stock_effect_note(policy.scenario, "use Prices"))


def _lines(checked: stockouts.CheckedPolicy, own: Policy | None) -> list[Line]:
    optimum, scenario = checked.policy, checked.policy.scenario
    lines: list[Line] = [("title", [scenario.name or "Scenario"])]
    if not checked.serious:
        lines += _policy_lines("What to order", optimum)
    else:
        if checked.in_stock:
            lines += _policy_lines("What to order, to keep every item in stock", checked.in_stock)
        lines += _paragraphs(stockouts.in_stock_caveat(checked))
        lines += _policy_lines("For comparison: the optimum of the paper's model, which ignores lost sales", optimum)
    lines += _paragraphs(stockouts.summary(checked))
    saving = _paragraphs("To see it here, type them under “Try my own periods” and download this again.")
    if own:
        best = own_periods.best_of_its_kind(own, optimum)
        lines += _policy_lines("Your own periods", own)
        if best is not optimum and not checked.in_stock:
            lines += _policy_lines("The best order that keeps every item in stock, as yours does", best)
        saving = _paragraphs(own_periods.comparison(own, best))
        if (saved := own_periods.saving(own, best)) is not None:
            saving.insert(0, _money_a_year("Saving", saved, scenario))
    lines += _heading("The saving over your own periods") + saving
    header, *inputs = input_rows(scenario)
    lines += [*_heading("Inputs"), ("header", header), *(("plain", row) for row in inputs)]
    return lines + _heading("Assumptions") + _paragraphs(*_ASSUMPTIONS)


def order_workbook(optimum: Policy, own: Policy | None) -> bytes:
    """``own`` has the user's own periods, if they gave any."""
    from xlsxwriter import Workbook  # Slow to import.

    checked = stockouts.check(optimum)
    book = Workbook(packed := io.BytesIO(), {"in_memory": True})
    sheet = book.add_worksheet("What to order")
    sheet.hide_gridlines(2)
    sheet.fit_to_pages(1, 0)
    for place, width in enumerate(_WIDTHS):
        sheet.set_column(place, place, width)
    common = {"align": "left", "valign": "top", "text_wrap": True}
    styles = {name: book.add_format(common | style) for name, style in _STYLES.items()}
    whole = {name: book.add_format(common | style | {"num_format": "#,##0"}) for name, style in _STYLES.items()}
    for row, (style, cells) in enumerate(_lines(checked, own)):
        widths = [sum(_WIDTHS)] if len(cells) == 1 else _WIDTHS
        if len(cells) == 1:
            sheet.merge_range(row, 0, row, len(_WIDTHS) - 1, "", styles[style])
        # A spreadsheet does not fit a row's height to merged cells, and not always to wrapped ones.
        line_count = max([1, *(len(wrap(str(cell), width)) for cell, width in zip(cells, widths, strict=False))])
        sheet.set_row(row, min(_LINE_HEIGHT * line_count + 8 * (style in ("title", "heading")), _TALLEST_ROW))
        for place, cell in enumerate(cells):
            if isinstance(cell, str):
                sheet.write_string(row, place, cell, styles[style])
            else:
                sheet.write_number(row, place, cell, (whole if abs(cell) >= 100 else styles)[style])
    write_sheet(policy_rows([optimum]), book.add_worksheet("Policy CSV"))
    if checked.in_stock:
        write_sheet(policy_rows([checked.in_stock]), book.add_worksheet("Every item in stock CSV"))
    book.close()
    return packed.getvalue()
