"""*Private* inputs come from the user's own data, so they enter a link only through Share.

The address then holds only a random name, under which ``static/private_inputs.js`` keeps them in the browser.
"""

import json
import secrets
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from twoitem.errors import TwoItemError
from twoitem.files.scenario_file import read_scenario
from twoitem.ui import state

PARAMETER = "private"
_NOT_HERE = (
    "This address does not hold its inputs. They are only in the browser where they were made, or were erased there. "
    "To pass them on, use Share in that browser."
)


@dataclass
class Storage:
    """What this session knows of the browser's storage. ``stamp`` is a random text that changes with each erasing."""

    name: str = field(default_factory=lambda: secrets.token_hex(6))
    stamp: str = ""
    recalled: str | None = None
    storage_failed: bool = False


def storage() -> Storage:
    return st.session_state.get("storage") or st.session_state.setdefault("storage", Storage())


def request(recall: bool = False) -> dict[str, Any]:
    """Return the data for the script, which either stores the ``text`` or recalls it."""
    work, known, text = state.workspace(), storage(), ""
    if work.has_private:
        scenario = state.remember("private inputs", work.scenario, lambda: json.dumps(work.scenario.to_dict()))
        text = json.dumps([scenario, state.in_link(work.view), work.private, work.private_pin])
    return {
        "name": known.name,
        "stamp": known.stamp,
        "storage_failed": known.storage_failed,
        "text": text,
        "recall": recall,
    }


def take_reply(reply: dict[str, Any]) -> None:
    known = storage()
    known.recalled, known.storage_failed = reply.get("recalled"), reply.get("storage_failed", known.storage_failed)
    if "stamp" in reply:
        known.stamp = reply["stamp"]
        state.erase_private()


def restore(text: str) -> None:
    """Take the inputs from what ``request`` had the browser store."""
    work = state.workspace()
    try:
        scenario, view, private, private_pin = json.loads(text)
    except (ValueError, TypeError):
        raise TwoItemError(_NOT_HERE) from None
    state.load(read_scenario(str(scenario).encode(), "This browser's copy")[0], private=private)
    work.private_pin = private_pin
    work.view |= state.in_link(view)


def erase_everywhere() -> None:
    """Erase the private inputs here, in the browser's storage, and in its other tabs."""
    state.erase_private()
    storage().stamp = secrets.token_hex(6)
