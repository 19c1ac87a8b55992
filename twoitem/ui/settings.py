"""A *setting* is a choice on a page that is no part of the scenario, such as the open tab.

A setting goes in the link only if its declaration says so. Saved links hold its name and its value, so neither may
change with a control's label. A private choice that only one control reads may be given as a plain name instead.
"""

from dataclasses import dataclass, replace
from fnmatch import fnmatchcase


@dataclass(frozen=True)
class Setting:
    """A ``*`` in the name stands for a part that varies. One ``of_scenario`` is forgotten when another is loaded."""

    name: str
    kind: type
    in_link: bool = False
    of_scenario: bool = False

    def __str__(self) -> str:
        return self.name

    def of(self, *parts: object) -> "Setting":
        """Return the setting with these parts in place of the stars."""
        return replace(self, name=self.name.replace("*", "{}").format(*parts))

    def covers(self, name: str, value: object) -> bool:
        return type(value) is self.kind and fnmatchcase(name, self.name)


PROJECTOR = Setting("projector", bool, in_link=True)
BAR_SLIDER = Setting("bar-slider", str, in_link=True)
OPEN_SECTION = Setting("show-*", bool, in_link=True)
PRICES_SECTION = Setting("this-show-prices", bool, in_link=True, of_scenario=True)
ITEM_TO_EDIT = Setting("this-item", int, in_link=True, of_scenario=True)
COMPANION = Setting("this-companion", int, in_link=True, of_scenario=True)
OWN_PERIOD = Setting("this-own-*", str, in_link=True, of_scenario=True)
# A time unit that was typed, until the user says whether to convert to it.
NEW_TIME_UNIT = Setting("this-new-time-unit", str, of_scenario=True)
# An item's holding rates as they were typed, while a slider multiplies them.
SCALED_RATES = Setting("this-scaled-rates-*", dict, of_scenario=True)

POLICY_TAB = Setting("policy-tab", str, in_link=True)
PINNED = Setting("pinned", dict, in_link=True)
TOUR_SCREEN = Setting("tour-screen", int, in_link=True)
METHOD_MOVE = Setting("this-move", int, in_link=True, of_scenario=True)
METHOD_PREDICT = Setting("method-predict", bool, in_link=True)
THEORY_TAB = Setting("theory-tab", str, in_link=True)
OTHER_ELASTICITIES = Setting("other-elasticities", bool, in_link=True)
PRICE_FORM = Setting("this-price-form", str, in_link=True, of_scenario=True)

SURFACE_VIEW = Setting("surface-view", str, in_link=True)
SURFACE_RATES = Setting("surface-surface", str, in_link=True)
SURFACE_STEP = Setting("this-surface-step-*", int, in_link=True, of_scenario=True)
SURFACE_METHOD = Setting("surface-method", bool, in_link=True)
SURFACE_SLICES = Setting("surface-slices", bool, in_link=True)

SENSITIVITY_TAB = Setting("sensitivity-tab", str, in_link=True)
TORNADO_MEASURE = Setting("tornado-measure", str, in_link=True)
TORNADO_SHARE = Setting("tornado-share", int, in_link=True)
TABLE_INPUTS = Setting("this-table-inputs", list, in_link=True, of_scenario=True)
TABLE_CHANGES = Setting("table-changes", list, in_link=True)
STABILITY_SHARE = Setting("stability-share", int, in_link=True)
MAP_COLOUR = Setting("map-colour", str, in_link=True)
LONG_WORK_AGREED = Setting("this-agreed-*", bool, in_link=True, of_scenario=True)
# The first part is the axis, and the second is the input's path.
SWEEP_INPUT = Setting("sweep-*", str, in_link=True)
SWEEP_FROM = Setting("this-*-from-*", str, in_link=True, of_scenario=True)
SWEEP_TO = Setting("this-*-to-*", str, in_link=True, of_scenario=True)

EXERCISE_TAB = Setting("exercise-tab", str, in_link=True)
EXERCISE_KIND = Setting("exercise-kind", str, in_link=True)
EXERCISE_SEED = Setting("exercise-seed", int, in_link=True)
EXERCISE_COUNT = Setting("exercise-count", int, in_link=True)
# The first part is the problem or one of its questions, and the second is the box or the switch.
EXERCISE_ANSWER = Setting("exercise-*-*", str, in_link=True)
EXERCISE_SWITCH = Setting("exercise-*-*", bool, in_link=True)
EXERCISE_CHECKED = Setting("exercise-*-checked", list, in_link=True)

BATCH_METHOD = Setting("batch-method", str, in_link=True)
BATCH_SEARCH = Setting("batch-file-search", str)
BATCH_PAGE = Setting("batch-file-page", int)
