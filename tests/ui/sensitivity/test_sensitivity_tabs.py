"""The views of the Sensitivity page."""

from tests.samples import records
from tests.ui.driver import Session


def test_the_maps_download_has_every_point():
    user = Session("sensitivity", view={"sensitivity-tab": "Map"})
    assert len(records(user.download("This view (CSV)"))) == 200 * 200
