"""Every browser test reads the page after ``settle``, so it must wait for a slow server and a late chart."""

from threading import Timer

import psutil

from tests.browser.driver import SMALLEST_TYPE
from twoitem.model.presets import LOSS_LEADER


def test_settle_waits_for_a_server_that_has_not_begun_to_answer(visit, server):
    app = visit("prices", LOSS_LEADER)
    process = psutil.Process(server.pid)
    process.suspend()
    Timer(1.5, process.resume).start()
    app.page.get_by_text("Projector").click()
    assert app.settle().page.evaluate(SMALLEST_TYPE) >= 20


def test_settle_waits_for_a_chart_that_is_drawn_late(visit):
    app = visit("prices", LOSS_LEADER)
    # A timer draws the chart, and on a busy machine it is late.
    app.page.evaluate("""() => {
        const onTime = setTimeout;
        setTimeout = (act, delay, ...more) => onTime(act, `${act}`.includes('.draw(') ? 2500 : delay, ...more);
    }""")
    app.page.get_by_text("Projector").click()
    assert app.settle().page.evaluate(SMALLEST_TYPE) >= 20
