"""The list of pages, with what the shell does for each, and the list of all their settings."""

from dataclasses import dataclass

from twoitem.model.presets import LOSS_LEADER
from twoitem.model.scenario import Scenario
from twoitem.ui import settings
from twoitem.ui.shop.plan import plan_settings


@dataclass(frozen=True)
class Page:
    """``route`` is both the page's address and its file's stem, which a cold link relies on."""

    route: str
    # The top bar's menu that holds the page. Without one, its link is in plain sight.
    menu: str = ""
    listed: bool = True
    # False for a page that brings scenarios of its own.
    has_inputs: bool = True
    has_projector: bool = False
    # The input that is first offered along the bottom, where the sidebar is out of sight.
    bar_slider: str = ""
    follows_drags: bool = False
    # How far the slider for r reaches at least.
    least_top_of_r: float = 0.0
    # Picking this preset opens the page.
    preset: Scenario | None = None

    @property
    def title(self) -> str:
        return self.route.capitalize()

    @property
    def file(self) -> str:
        return f"pages/{self.route}.py"


_BEYOND = "Beyond the paper"
HOME = Page("policy", has_projector=True, bar_slider="order.ordering_cost", follows_drags=True)
PAGES = (
    HOME,
    Page("tour", has_inputs=False, has_projector=True),
    Page("method", has_projector=True, bar_slider="order.ordering_cost"),
    Page("surface", has_projector=True, bar_slider="order.ordering_cost", follows_drags=True),
    Page("sensitivity"),
    Page("theory", has_projector=True),
    Page("exercises", has_inputs=False, has_projector=True),
    Page("batch"),
    Page(
        "prices",
        _BEYOND,
        has_projector=True,
        bar_slider="items.1.attach_rate",
        follows_drags=True,
        least_top_of_r=8.0,  # A sale below cost pays only with a large r.
        preset=LOSS_LEADER,
    ),
    Page("order", _BEYOND, has_inputs=False),
    Page("plan", _BEYOND),
    Page("fit", _BEYOND, listed=False, has_inputs=False),
)
SETTINGS = [
    each for module in (settings, plan_settings) for each in vars(module).values() if isinstance(each, settings.Setting)
]
