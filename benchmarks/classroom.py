"""Thirty users at once on loopback, each speaking Streamlit's websocket protocol with a scenario of their own."""

import asyncio
import json
import random
import re
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np
import psutil
from playwright.sync_api import sync_playwright
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.Element_pb2 import Element
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect
from websockets.typing import Subprotocol

from benchmarks.batch import catalogue
from benchmarks.dashboard import Server, launch, serve
from benchmarks.latency import REFERENCE
from benchmarks.measure import Row, duration
from twoitem import Scenario, solve, text
from twoitem.files.export import csv_bytes
from twoitem.files.link import encode_link
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2

USERS = 30
SECONDS = 300
# The two servers take turns of this length, so that both meet the same drift in the machine's speed.
TURN = 10
# Each user waits this long between changes, at random, and drags a slider for the last part of it.
PAUSE, DRAG = (2.0, 4.0), 1.5
# By the first word of its label, each slider's input and its values.
# One drag in three changes slider, and so needs new frames.
SLIDERS = {
    "Ordering": ("ordering_cost", [10.0 * position for position in range(10, 101)]),
    "Extra": ("items.1.attach_rate", [position / 200 for position in range(101)]),
}


@dataclass
class Record:
    waits: list[float] = field(default_factory=list)
    memory: list[float] = field(default_factory=list)
    # What each user asked for, and everything that came back.
    replies: list[tuple[int, dict[str, float], str]] = field(default_factory=list)
    # For each drag, whether its frames came in time.
    followed: list[bool] = field(default_factory=list)
    errors: int = 0

    @property
    def slow(self) -> float:
        return float(np.percentile(self.waits, 95))

    def wrong_replies(self) -> int:
        """Replies that lack the user's own optimum, or that name another user."""
        wrong = 0
        for user, changes, reply in self.replies:
            expected = text.cost(solve(_scenario(user).replace(changes)).cost_rate)
            wrong += expected not in reply or set(re.findall(r"User (\d+)", reply)) != {str(user)}
        return wrong


def _scenario(user: int) -> Scenario:
    changes = {"items.0.name": f"User {user}", "items.0.demand.initial": 200 + 10 * user}
    return (EXAMPLE_1, EXAMPLE_2)[user % 2].replace(changes)


def _slider_in(element: Element) -> tuple[str, str, float]:
    """The first word of a slider's label, its id and its value. The reference has Streamlit's own sliders."""
    if element.bidi_component.component_name.endswith("slider"):
        content = json.loads(json.loads(element.bidi_component.json)[0])
        return content["label"].partition(" ")[0], element.bidi_component.id, float(content["text"])
    return element.slider.label.partition(" ")[0], element.slider.id, next(iter(element.slider.default), 0.0)


@dataclass
class _Client:
    """One user's connection, and the ids that the server gave to what they use."""

    socket: ClientConnection
    record: Record
    query: str
    # Without it, Streamlit takes every request for a change of page, and forgets the widgets.
    page: str = ""
    # By label, each slider's id and value. A browser sends them all with every request.
    sliders: dict[str, tuple[str, float]] = field(default_factory=dict)
    drag_component: str = ""
    fragment: str = ""
    frame_set: str = ""
    active_slider: str = ""
    requests: int = 0

    async def run(self, request: BackMsg) -> bytes:
        request.rerun_script.query_string, request.rerun_script.page_script_hash, reply = self.query, self.page, b""
        for identity, value in self.sliders.values():
            sent = request.rerun_script.widget_states.widgets.add(id=identity)
            if self.drag_component:
                sent.json_value = json.dumps({"edit": {"text": text.exact(value), "slid": True}})
            else:
                sent.double_array_value.data.append(value)
        await self.socket.send(request.SerializeToString())
        while True:
            data = await asyncio.wait_for(self.socket.recv(decode=False), 60)
            message, reply = ForwardMsg.FromString(data), reply + data
            self.page = message.navigation.page_script_hash or message.new_session.page_script_hash or self.page
            element = message.delta.new_element
            self.record.errors += element.HasField("exception")
            label, identity, value = _slider_in(element)
            if label and self.sliders.get(label, [""])[0] != identity:
                self.sliders[label] = identity, value
            if element.bidi_component.component_name.endswith("dragging"):
                self.drag_component, self.fragment = element.bidi_component.id, message.delta.fragment_id
            # A request for frames may be unanswered when the slider is released.
            end = (
                message.FINISHED_FRAGMENT_RUN_SUCCESSFULLY
                if request.rerun_script.fragment_id
                else message.FINISHED_SUCCESSFULLY
            )
            if message.WhichOneof("type") == "script_finished" and message.script_finished == end:
                return reply

    async def drag(self, slider: str) -> None:
        """Ask for the slider's frames as the browser does, unless it is active, and wait for the drag to end."""
        end, self.requests = time.monotonic() + DRAG, self.requests + 1
        if slider == self.active_slider:
            self.record.followed.append(True)
        elif self.drag_component:
            request, ask = BackMsg(), {"draggable": slider, "number": self.requests, "has": self.frame_set}
            request.rerun_script.fragment_id = self.fragment
            request.rerun_script.widget_states.widgets.add(id=self.drag_component, json_value=json.dumps({"ask": ask}))
            try:
                reply = (await asyncio.wait_for(self.run(request), DRAG)).decode(errors="ignore")
            except TimeoutError:
                reply = ""
            name = next(iter(re.findall(r'"name": ?"(\w{64})"', reply)), "")
            self.frame_set = name if '"frameSet": "' in reply else self.frame_set
            self.record.followed.append(name == self.frame_set != "")
            self.active_slider = slider if name == self.frame_set != "" else ""
        await asyncio.sleep(end - time.monotonic())


async def _user(user: int, server: Server, record: Record, end: float, has_turn: Callable[[], bool]) -> None:
    rng, address = random.Random(user), server.url.replace("http", "ws") + "/_stcore/stream"
    await asyncio.sleep(user / 10)
    async with connect(address, subprotocols=[Subprotocol("streamlit")], max_size=None, proxy=None) as socket:
        client = _Client(socket, record, f"s={encode_link(_scenario(user))}")
        label, other = SLIDERS
        changes: dict[str, float] = {}
        while time.monotonic() < end:
            await asyncio.sleep(rng.uniform(*PAUSE) - DRAG)
            if not has_turn():
                await asyncio.sleep(DRAG)
                continue
            if not client.sliders:
                await client.run(BackMsg())
                continue
            if rng.random() < 1 / 3:
                label, other = other, label
            path, values = SLIDERS[label]
            await client.drag(f"slider-{path.replace('.', '-')}")
            changes = changes | {path: rng.choice(values)}
            client.sliders[label] = client.sliders[label][0], changes[path]
            start = time.perf_counter()
            reply = await client.run(BackMsg())
            record.waits.append(time.perf_counter() - start)
            record.replies.append((user, changes, reply.decode(errors="ignore")))


def _run_classes(servers: list[Server], seconds: float) -> list[Record]:
    records, end = [Record() for _ in servers], time.monotonic() + seconds

    async def run_class(place: int) -> None:
        def has_turn() -> bool:
            return time.monotonic() // TURN % len(servers) == place

        server, record = servers[place], records[place]
        users = asyncio.gather(*(_user(user, server, record, end, has_turn) for user in range(USERS)))
        while not users.done():
            await asyncio.sleep(1)
            record.memory.append(psutil.Process(server.pid).memory_info().rss / 2**20)
        await users

    async def run_all() -> None:
        await asyncio.gather(*map(run_class, range(len(servers))))

    asyncio.run(run_all())
    return records


def _class_beside_a_batch(server: Server) -> tuple[Record, float]:
    """One more user, in Chromium, solves the largest batch. Returns the class's record and how long that took."""
    data = csv_bytes(catalogue(100_000))
    records: list[Record] = []
    with sync_playwright() as playwright:
        page = launch(playwright).new_page()
        page.goto(f"{server.url}/batch")
        page.locator("input[type=file]").set_input_files({"name": "all.csv", "mimeType": "text/csv", "buffer": data})
        others = threading.Thread(target=lambda: records.extend(_run_classes([server], 45)))
        start = time.perf_counter()
        others.start()
        page.get_by_text("Solved 100,000 of 100,000").wait_for(timeout=300_000)
        taken = time.perf_counter() - start
        others.join()
    return records[0], taken


def classroom() -> Iterator[Row]:
    with serve() as server, serve(REFERENCE) as reference:
        _run_classes([server, reference], 2 * TURN)
        # The first call only starts the count.
        psutil.cpu_times_percent()
        quiet, plain = _run_classes([server, reference], SECONDS)
        withheld = psutil.cpu_times_percent().steal
        # Memory climbs for the first 2,000 replies or so, and taking turns gives fewer than that.
        (steady,) = _run_classes([server], SECONDS)
        busy, taken = _class_beside_a_batch(server)
    ratio = quiet.slow / plain.slow
    measured = f"**{ratio:.2f}×** the reference's ({duration(quiet.slow)} against {duration(plain.slow)})"
    yield Row(f"{USERS} users, 95th-percentile response", measured, "within 2×", ratio <= 2)
    yield Row("Processor time that a virtual machine's host withheld", f"{withheld:.0f}%", "", None)
    records = quiet, steady, busy
    errors, wrong = sum(each.errors for each in records), sum(each.wrong_replies() for each in records)
    measured = f"**{errors} errors, {wrong} wrong or mixed** in {sum(len(each.replies) for each in records):,} replies"
    yield Row("Errors and other users' data", measured, "none", not errors + wrong)
    if not quiet.followed:
        raise RuntimeError("No client asked for a drag's frames, so the class was measured without that work.")
    yield Row(f"Drags whose frames came within {DRAG} s", f"**{np.mean(quiet.followed):.0%}**", "", None)
    thirds = [max(part) for part in np.array_split(steady.memory, 3)]
    measured = ", ".join(f"{value:.0f}" for value in thirds) + " MB"
    yield Row("Peak memory in each third of an unbroken class", measured, "levels off", thirds[2] < 1.05 * thirds[1])
    measured = f"**{duration(busy.slow)}**, longest {duration(max(busy.waits))}; the batch took {duration(taken)}"
    yield Row("95th percentile beside a batch of 100,000", measured, "nobody waits 2 s", max(busy.waits) < 2)
