"""Links: a whole scenario as one query parameter, and the dashboard's choices as another.

Each is the format version, a dot, and compressed JSON in base64url.
"""

import base64
import json
import zlib
from typing import Any

from twoitem.errors import TwoItemError
from twoitem.files.scenario_file import read_scenario
from twoitem.model.scenario import FORMAT, Scenario

SCENARIO, VIEW = "s", "v"
# Many proxies refuse a request line past 8 kB.
MAX_LINK_LENGTH = 8_000
_MAX_UNPACKED = 2 * 1024 * 1024
_TOO_LONG = f"is past the limit of {MAX_LINK_LENGTH:,} characters a link. Share the scenario as a file instead."
_DAMAGED = "This link is damaged, perhaps cut short when it was copied. Ask for it again."


def encode_link(scenario: Scenario) -> str:
    token = _pack(scenario.to_dict())
    if len(token) > MAX_LINK_LENGTH:
        raise TwoItemError(f"This scenario {_TOO_LONG}")
    return token


def decode_link(token: str) -> Scenario:
    return read_scenario(_unpack(token), "This link")[0]


def encode_view(view: dict[str, Any], room: int = MAX_LINK_LENGTH) -> str:
    """The longest choices are left out until the rest fits the room."""
    names = sorted(view, key=lambda name: len(str(view[name])))
    while names and len(token := _pack({name: view[name] for name in sorted(names)})) > room:
        names.pop()
    return token if names else ""


def decode_view(token: str) -> dict[str, Any]:
    data = _unpack(token)
    try:
        # Half of a surrogate pair is valid JSON, but cannot be sent to a browser.
        json.dumps(view := json.loads(data), ensure_ascii=False).encode()
    except (ValueError, RecursionError):
        raise TwoItemError(_DAMAGED) from None
    if not isinstance(view, dict):
        raise TwoItemError(_DAMAGED)
    return view


def _pack(content: dict[str, Any]) -> str:
    packed = zlib.compress(json.dumps(content, separators=(",", ":")).encode())
    return f"{FORMAT}.{base64.urlsafe_b64encode(packed).decode().rstrip('=')}"


def _unpack(token: str) -> bytes:
    if len(token) > MAX_LINK_LENGTH:
        raise TwoItemError(f"This link {_TOO_LONG}")
    version, _, body = token.strip().partition(".")
    if not (version.isdecimal() and body):
        raise TwoItemError(_DAMAGED)
    if version != str(FORMAT):
        raise TwoItemError(f"This link is in format {version[:9]}, and this release reads {FORMAT}. Upgrade twoitem.")
    unpacker = zlib.decompressobj()
    try:
        data = unpacker.decompress(base64.urlsafe_b64decode(body + "=="), _MAX_UNPACKED)
    except (ValueError, zlib.error):
        raise TwoItemError(_DAMAGED) from None
    if unpacker.unconsumed_tail:
        raise TwoItemError(f"This link unpacks past the limit of {_MAX_UNPACKED >> 20} MB. Ask for a file instead.")
    if not unpacker.eof:
        raise TwoItemError(_DAMAGED)
    return data
