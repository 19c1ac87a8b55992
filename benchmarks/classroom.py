"""Thirty users at once on loopback, each speaking Streamlit's websocket protocol with a scenario of their own."""

import asyncio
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
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect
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
# Each user waits this long between changes, at random.
PAUSE = (2.0, 4.0)


@dataclass
class Record:
    waits: list[float] = field(default_factory=list)
    memory: list[float] = field(default_factory=list)
    # What each user asked for, and everything that came back.
    replies: list[tuple[int, float, str]] = field(default_factory=list)
    errors: int = 0

    @property
    def slow(self) -> float:
        return float(np.percentile(self.waits, 95))

    def wrong_replies(self) -> int:
        """Replies that lack the user's own optimum, or that name another user."""
        wrong = 0
        for user, cost, reply in self.replies:
            expected = text.cost(solve(_scenario(user).replace({"ordering_cost": cost})).cost_rate)
            wrong += expected not in reply or set(re.findall(r"User (\d+)", reply)) != {str(user)}
        return wrong


def _scenario(user: int) -> Scenario:
    changes = {"items.0.name": f"User {user}", "items.0.demand.initial": 200 + 10 * user}
    return (EXAMPLE_1, EXAMPLE_2)[user % 2].replace(changes)


async def _user(user: int, server: Server, record: Record, end: float, has_turn: Callable[[], bool]) -> None:
    rng, slider = random.Random(user), ""
    address = server.url.replace("http", "ws") + "/_stcore/stream"
    await asyncio.sleep(user / 10)
    async with connect(address, subprotocols=[Subprotocol("streamlit")], max_size=None, proxy=None) as socket:
        while time.monotonic() < end:
            await asyncio.sleep(rng.uniform(*PAUSE))
            if not has_turn():
                continue
            request, cost, timed = BackMsg(), 10.0 * rng.randint(10, 100), bool(slider)
            request.rerun_script.query_string = f"s={encode_link(_scenario(user))}"
            if timed:
                request.rerun_script.widget_states.widgets.add(id=slider).double_array_value.data.append(cost)
            start, reply = time.perf_counter(), b""
            await socket.send(request.SerializeToString())
            while True:
                data = await asyncio.wait_for(socket.recv(decode=False), 60)
                message, reply = ForwardMsg.FromString(data), reply + data
                element = message.delta.new_element
                record.errors += element.HasField("exception")
                if element.slider.label.startswith("Ordering cost"):
                    slider = element.slider.id
                if message.WhichOneof("type") == "script_finished":
                    break
            if timed:
                record.waits.append(time.perf_counter() - start)
                record.replies.append((user, cost, reply.decode(errors="ignore")))


def _hold_classes(servers: list[Server], seconds: float) -> list[Record]:
    records, end = [Record() for _ in servers], time.monotonic() + seconds

    async def hold(place: int) -> None:
        def has_turn() -> bool:
            return time.monotonic() // TURN % len(servers) == place

        server, record = servers[place], records[place]
        users = asyncio.gather(*(_user(user, server, record, end, has_turn) for user in range(USERS)))
        while not users.done():
            await asyncio.sleep(1)
            record.memory.append(psutil.Process(server.pid).memory_info().rss / 2**20)
        await users

    async def hold_all() -> None:
        await asyncio.gather(*map(hold, range(len(servers))))

    asyncio.run(hold_all())
    return records


def _class_beside_a_batch(server: Server) -> tuple[Record, float]:
    """One more user, in Chromium, solves the largest batch. Returns the class's record and how long that took."""
    data = csv_bytes(catalogue(100_000))
    records: list[Record] = []
    with sync_playwright() as playwright:
        page = launch(playwright).new_page()
        page.goto(f"{server.url}/batch")
        page.locator("input[type=file]").set_input_files({"name": "all.csv", "mimeType": "text/csv", "buffer": data})
        others = threading.Thread(target=lambda: records.extend(_hold_classes([server], 45)))
        start = time.perf_counter()
        others.start()
        page.get_by_text("Solved 100,000 of 100,000").wait_for(timeout=300_000)
        taken = time.perf_counter() - start
        others.join()
    return records[0], taken


def classroom() -> Iterator[Row]:
    with serve() as server, serve(REFERENCE) as reference:
        _hold_classes([server, reference], 2 * TURN)
        quiet, plain = _hold_classes([server, reference], SECONDS)
        busy, taken = _class_beside_a_batch(server)
    ratio = quiet.slow / plain.slow
    measured = f"**{ratio:.2f}×** the reference's ({duration(quiet.slow)} against {duration(plain.slow)})"
    yield Row(f"{USERS} users, 95th-percentile response", measured, "within 2×", ratio <= 2)
    errors, wrong = quiet.errors + busy.errors, quiet.wrong_replies() + busy.wrong_replies()
    measured = f"**{errors} errors, {wrong} wrong or mixed** in {len(quiet.replies) + len(busy.replies):,} replies"
    yield Row("Errors and other users' data", measured, "none", not errors + wrong)
    thirds = [max(part) for part in np.array_split(quiet.memory, 3)]
    measured = ", ".join(f"{value:.0f}" for value in thirds) + " MB"
    yield Row("Peak memory in each third of the run", measured, "levels off", thirds[2] < 1.05 * thirds[1])
    measured = f"**{duration(busy.slow)}**, longest {duration(max(busy.waits))}; the batch took {duration(taken)}"
    yield Row("95th percentile beside a batch of 100,000", measured, "nobody waits 2 s", max(busy.waits) < 2)
