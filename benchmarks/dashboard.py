"""A dashboard on loopback and a Chromium to drive it, for benchmarks, screenshots and tests."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from playwright.sync_api import Browser, Locator, Page, Playwright, Position

ROOT = Path(__file__).parents[1]
# The page calls itself idle until the server's first reply, however late that is. So we watch its socket.
# Streamlit never answers a request to run a fragment that a run has just removed, so a reply is awaited only so long.
_WATCH_REQUESTS = """() => {
    window.idleChecks = 0;
    if ('replyDue' in window) return;
    window.replyDue = 0;
    const LONGEST_WAIT = 8000;
    const RERUN_REQUEST = 0x5a;  // How Streamlit's request for a run begins: field 11 of its BackMsg.
    const heard = () => Object.assign(window, {replyDue: 0, idleChecks: 0});
    const send = WebSocket.prototype.send;
    WebSocket.prototype.send = function (message) {
        if (message[0] === RERUN_REQUEST) window.replyDue = performance.now() + LONGEST_WAIT;
        for (const event of ['message', 'close']) this.addEventListener(event, heard);
        send.call(this, message);
    };
}"""
# Widgets hold an input back for up to 200 ms, so the page must stay idle for longer. That wait is counted in checks
# that a frame has followed, not by the clock, so that it grows when the browser is slow.
_IDLE = """() => {
    const app = document.querySelector('.stApp');
    const plots = [...document.querySelectorAll('.twoitem .plot')].filter(plot => plot.clientWidth);
    const idle = performance.now() > window.replyDue && app?.dataset.testScriptState === 'notRunning'
        && document.querySelector('.stMain h1, .stMain .stAlert')
        && !document.querySelector('[data-testid=stSkeleton], [data-stale=true], .following, .twoitem [aria-busy]')
        && !document.querySelector('.painted, [class*=st-key-slider-]:not(:has(.slider))')
        && plots.every(plot => plot._fullLayout || plot.dataset.failed);
    if (!idle) window.idleChecks = 0;
    else requestAnimationFrame(() => window.idleChecks++);
    return idle && window.idleChecks >= 8;
}"""


@dataclass(frozen=True)
class Server:
    url: str
    pid: int
    log: Path


@contextmanager
def serve(
    command: Sequence[str] = (sys.executable, "-m", "twoitem", "app"), folder: Path = ROOT, at_port: int = 0
) -> Iterator[Server]:
    """Run ``command`` on loopback, with twoitem's flag for the port if it ends in "app", or else Streamlit's."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = str(at_port or probe.getsockname()[1])
    flags = ["--port", port] if command[-1] == "app" else ["--server.port", port, "--server.address", "127.0.0.1"]
    environment = {**os.environ, "STREAMLIT_SERVER_HEADLESS": "true"}
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with tempfile.TemporaryDirectory() as scratch, open(log := Path(scratch, "server.log"), "wb") as output:
        process = subprocess.Popen([*command, *flags], cwd=folder, env=environment, stdout=output, stderr=output)
        try:
            for _ in range(600):
                with suppress(OSError), direct.open(f"http://127.0.0.1:{port}/_stcore/health", timeout=1):
                    break
                if process.poll() is not None:
                    raise RuntimeError(f"The dashboard did not start:\n{log.read_text()}")
                time.sleep(0.1)
            else:
                raise RuntimeError(f"The dashboard does not answer:\n{log.read_text()}")
            yield Server(f"http://127.0.0.1:{port}", process.pid, log)
        finally:
            process.kill()
            process.wait()


def launch(playwright: Playwright, *flags: str, prefer: str = "chromium") -> Browser:
    """The system's Chromium, or else the one that ``playwright install chromium`` fetched."""
    found = next(filter(None, map(shutil.which, (prefer, "chromium", "chromium-browser", "google-chrome"))), None)
    return playwright.chromium.launch(executable_path=found, args=["--disable-quic", *flags])


def settle(page: Page) -> None:
    """Wait until the script has run and every chart is drawn."""
    page.evaluate(_WATCH_REQUESTS)
    page.wait_for_function(_IDLE, timeout=60_000, polling=30)


def press_on(draggable: Locator, at: Position | None = None) -> None:
    """Press the mouse on a slider or a handle, by default in its middle, and wait for its frames."""
    draggable.hover(position=at)
    draggable.page.mouse.down()
    draggable.page.wait_for_function("window.twoitemDragging.active?.frameSet", timeout=60_000)


def thumb_of(slider: Locator) -> Position:
    """The middle of a slider's thumb, from the slider's corner."""
    return slider.evaluate(
        """({value, max, clientWidth: width, clientHeight: height}) =>
            ({x: height / 2 + (width - height) * value / max, y: height / 2})"""
    )


def grab(page: Page, name: str, within: Locator | None = None) -> tuple[float, float, float]:
    """Press on a slider of the Policy page, and wait for its frames. Return its track's two ends and height."""
    slider = (within or page).get_by_role("slider", name=name)
    press_on(slider, thumb_of(slider))
    box = slider.bounding_box()
    assert box
    radius = box["height"] / 2
    return box["x"] + radius, box["x"] + box["width"] - radius, box["y"] + radius
