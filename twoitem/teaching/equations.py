"""The paper's equations, by its numbers, for every page and document that cites one.

Each equation is a few strings of TeX. A narrow screen may start a new line between any two of them.
"""

import re
from typing import NamedTuple


class Equation(NamedTuple):
    meaning: str
    tex_parts: tuple[str, ...]


def _sale_cost(item: int, period: int) -> str:
    return rf"\frac{{h_{item} + c_{item}\theta_{item}}}{{\theta_{item}}}(e^{{\theta_{item} T_{period}}} - 1)"


def _partial(of: str, period: int) -> str:
    return rf"\frac{{\partial {of}}}{{\partial T_{period}}}"


def _stock_needed(item: int, demand: int, start: str, end: int) -> str:
    return rf"\int_{start}^{{T_{end}}} e^{{\theta_{item} u}} f_{demand}(u)\,du"


_CARRYING_RATES = r"(h_1 + c_1\theta_1 + r h_2 + r c_2\theta_2)", r"(h_2 + c_2\theta_2)"

EQUATIONS = {
    1: Equation("Item 1's stock", (r"I_1'(t) = -\theta_1 I_1(t) - f_1(t),", "0 < t < T_1")),
    2: Equation(
        "Item 2's stock while Item 1 sells", (r"I_2'(t) = -\theta_2 I_2(t) - f_2(t) - r f_1(t),", "0 < t < T_1")
    ),
    3: Equation("Item 2's stock after that", (r"I_2'(t) = -\theta_2 I_2(t) - f_2(t),", "T_1 < t < T_2")),
    4: Equation("Item 1's stock, solved", (rf"I_1(t) = e^{{-\theta_1 t}} {_stock_needed(1, 1, 't', 1)}",)),
    5: Equation(
        "Item 2's stock, solved; the second term is 0 after T₁",
        (
            rf"I_2(t) = e^{{-\theta_2 t}} {_stock_needed(2, 2, 't', 2)}",
            rf"+\; r\, e^{{-\theta_2 t}} {_stock_needed(2, 1, 't', 1)}",
        ),
    ),
    6: Equation("Item 1's order", (f"q_1 = {_stock_needed(1, 1, '0', 1)}",)),
    7: Equation("Item 2's order", (f"q_2 = {_stock_needed(2, 2, '0', 2)}", rf"+\; r {_stock_needed(2, 1, '0', 1)}")),
    8: Equation(
        "The cost of one order",
        (r"TC = A + (h_1 + c_1\theta_1) \int_0^{T_1} I_1(t)\,dt", r"+\; {(h_2 + c_2\theta_2)} \int_0^{T_2} I_2(t)\,dt"),
    ),
    9: Equation(
        "The cost of one order, written with the demands",
        (
            "TC = A",
            *(
                rf"+\; {share}\frac{{h_{i} + c_{i}\theta_{i}}}{{\theta_{i}}} "
                rf"\int_0^{{T_{j}}} \left(e^{{\theta_{i} u}} - 1\right) f_{j}(u)\,du"
                for share, i, j in (("", 1, 1), (r"r\,", 2, 1), ("", 2, 2))
            ),
        ),
    ),
    10: Equation("The cost rate", (r"\pi = \frac{TC}{T_1 + T_2}",)),
    11: Equation(
        "Item 1's marginal cost: what a longer period adds to TC",
        (rf"{_partial('TC', 1)} = {_sale_cost(1, 1)} f_1(T_1)", rf"+\; r\,{_sale_cost(2, 1)} f_1(T_1)"),
    ),
    12: Equation("Item 2's marginal cost", (rf"{_partial('TC', 2)} = {_sale_cost(2, 2)} f_2(T_2)",)),
    13: Equation(
        "Item 1's marginal cost for small θ", (rf"{_partial('TC', 1)} \approx", rf"{_CARRYING_RATES[0]}\, T_1 f_1(T_1)")
    ),
    14: Equation(
        "Item 2's marginal cost for small θ", (rf"{_partial('TC', 2)} \approx {_CARRYING_RATES[1]}\, T_2 f_2(T_2)",)
    ),
    **{
        14 + i: Equation(
            f"How fast Item {i}'s marginal cost rises",
            (
                rf"\frac{{\partial^2 TC}}{{\partial T_{i}^2}} \approx {_CARRYING_RATES[i - 1]}",
                rf"\cdot\,(f_{i}(T_{i}) + T_{i} f_{i}'(T_{i}))",
            ),
        )
        for i in (1, 2)
    },
    **{
        16 + i: Equation(
            f"The slope of π in {period} is 0",
            (_partial(r"\pi", i) + rf" = \frac{{1}}{{T_1 + T_2}} \left({_partial('TC', i)} - \pi\right) = 0",),
        )
        for i, period in ((1, "T₁"), (2, "T₂"))
    },
    19: Equation("The two marginal costs are equal", (f"{_partial('TC', 1)} = {_partial('TC', 2)}",)),
    20: Equation("Item 2's marginal cost equals π", (rf"{_partial('TC', 2)} = \pi",)),
    21: Equation("The difference between the marginal costs", (f"F(T_1) = {_partial('TC', 1)} - {_partial('TC', 2)}",)),
}
SYMBOLS = (
    "A is the ordering cost. Each item has a selling period T, an order q, a stock I(t), a demand rate f(t), a holding "
    "rate h, a unit cost c and a deterioration rate θ. r is the extra Item 2 sold with each Item 1."
)
BREAK = "A break is a time at which a holding rate changes."
CELL = "The cell H(h₁, h₂) is all the periods T₁ and T₂ that pay the holding rates h₁ and h₂."
# These equations use symbols that other equations define, so a reader needs those too.
_DEPENDS_ON = {10: (9,), 17: (11,), 18: (12,), 19: (11, 12), 20: (10, 12), 21: (11, 12)}


def cited_in(words: str) -> list[int]:
    """The equations that a text cites, as in "(10)" or "(17) to (20)"."""
    found = re.findall(r"(?<![\w)])\((\d\d?)\)(?: to \((\d\d?)\))?", words)
    return sorted(
        {number for first, last in found for number in range(int(first), int(last or first) + 1)} & EQUATIONS.keys()
    )


def needed_for(words: str) -> list[int]:
    """The equations that a text cites, and all that those depend on."""
    numbers = set(cited_in(words))
    while more := {other for number in numbers for other in _DEPENDS_ON.get(number, ())} - numbers:
        numbers |= more
    return sorted(numbers)
