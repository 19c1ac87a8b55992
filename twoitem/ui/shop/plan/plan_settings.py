"""The settings of the shop's pages that go in the link. None says anything of the shop's own sales."""

from twoitem.ui.settings import Setting

QUESTION = Setting("fit-question", str, in_link=True)
PERIODS_AHEAD = Setting("fit-ahead-*", int, in_link=True)
TAB = Setting("plan-tab", str, in_link=True)
ITEMS_SHOWN = Setting("this-plan-items", list, in_link=True, of_scenario=True)
# No control sets these, but a saved link may hold them.
OLD_COST = Setting("cost-*", str, in_link=True)
OLD_MARGIN = Setting("fit-margin", float, in_link=True)
