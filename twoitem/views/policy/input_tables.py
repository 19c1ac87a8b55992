"""A scenario's inputs as rows of text."""

from twoitem import text
from twoitem.analysis.inputs import unit_of
from twoitem.model.fields import FIELDS
from twoitem.model.scenario import Holding, Scenario
from twoitem.text import Rows


def steps_in_words(holding: Holding) -> str:
    """Each holding rate with its step, such as "8 up to time 0.2; 9 up to time 0.4; 10 after that"."""
    steps = [f"up to time {text.readable(end)}" for end in holding.breaks]
    steps.append("after that" if steps else "at all times")
    return "; ".join(f"{text.readable(h)} {step}" for h, step in zip(holding.rates, steps, strict=True))


def input_rows(scenario: Scenario) -> Rows:
    """Every input of the single order, under its name, symbol and unit."""

    def row(key: str, value: float, owner: str = "", number: int = 0) -> list[str]:
        field = FIELDS[key]
        label = f"{field.label} {field.symbol_for(number - 1)}".strip()
        return [owner.replace(" ", "\N{NO-BREAK SPACE}", 1), label, text.readable(value), unit_of(field.unit, scenario)]

    rows = [["", "Input", "Value", "Unit"], row("ordering_cost", scenario.ordering_cost)]
    rows += [row("period_step", scenario.period_step)] if scenario.period_step else []
    rows += [["", "Common period", "yes", ""]] if scenario.common_period else []
    for number, (item, name) in enumerate(zip(scenario.items, scenario.item_names, strict=True), start=1):
        rows += [row("unit_cost", item.unit_cost, name, number), row("deterioration", item.deterioration, "", number)]
        rows += [row("attach_rate", item.attach_rate)] if number > 1 else []
        rows += [row("stock_effect", item.stock_effect, "", number)] if item.stock_effect else []
        rows += [row("max_period", item.max_period)] if item.max_period else []
        rows += [row("price", item.price, "", number)] if item.price else []
        demand_unit, holding_unit = (unit_of(FIELDS[key].unit, scenario) for key in ("initial", "holding_rates"))
        f, h = text.subscript("f", number), text.subscript("h", number)
        rows.append(["", f"Demand {f}(t)", item.demand.in_text(), demand_unit])
        rows.append(["", f"Holding rate {h}, {item.holding.mode}", steps_in_words(item.holding), holding_unit])
    return rows
