"""The kinds of mistake, and what the hand method gives when one of them is made."""

from dataclasses import dataclass
from enum import Enum

from twoitem.model.scenario import Scenario


class Mistake(Enum):
    """Each value completes a sentence such as "The most common mistake is that …"."""

    BLANK = "an answer is blank"
    UNREADABLE = "an answer cannot be read"
    NOT_ALLOWED = "a period or an order is not allowed"
    LEAD_LASTS_LONGER = "the rule T₁ ≤ T₂ is ignored"
    PROCEDURES_ANSWER = "the periods are those of the paper's procedure, which misses the optimum"
    BEST_OF_ANOTHER_CELL = "the periods are the best of a cell that is not the cheapest"
    RATES_NOT_PAID = "the periods do not pay the holding rates that gave them"
    WRONG_CELL = "the periods lie in the wrong cell"
    WRONG_IN_RIGHT_CELL = "the cell is right but the periods are not"
    NO_SPOILAGE = "the cost of spoilage cθ is left out"
    WRONG_RATE = "a holding rate is taken from the wrong row of the table"
    NO_R = "the term with r is left out"
    NO_TWO = "A is used in place of 2A"
    NO_EXTRA_SALES = "q₂ leaves out r·f₁, the extra Item 2 sold with Item 1"
    WRONG_EXTRA_SALES = "q₂ has r times Item 2's demand, where it needs r times Item 1's"
    WRONG_ORDER = "an order quantity is wrong for the student's own periods"


@dataclass(frozen=True)
class Remark:
    """What a student is told about the periods or about one answer. It has no ``mistake`` if they are right."""

    words: str
    mistake: Mistake | None = None


def mistaken_scenarios(scenario: Scenario) -> list[tuple[Mistake, Scenario]]:
    """Leaving a term out of the hand method gives the right answer to a slightly different problem."""
    changes: list[tuple[Mistake, dict[str, float]]] = [
        (Mistake.NO_TWO, {"ordering_cost": scenario.ordering_cost / 2}),
        (Mistake.NO_R, {"items.1.attach_rate": 0}),
        (Mistake.NO_SPOILAGE, {"items.0.unit_cost": 0, "items.1.unit_cost": 0}),
        (Mistake.NO_SPOILAGE, {"items.0.unit_cost": 0}),
        (Mistake.NO_SPOILAGE, {"items.1.unit_cost": 0}),
    ]
    return [(mistake, scenario.replace(change)) for mistake, change in changes]
