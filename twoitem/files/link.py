"""A whole scenario as one query parameter: the format version, a dot, and its compressed JSON in base64url."""

import base64
import json
import zlib

from twoitem.errors import TwoItemError
from twoitem.files.scenario_file import read_scenario
from twoitem.model.scenario import FORMAT, Scenario

PARAMETER = "s"
# Many proxies refuse a request line past 8 kB.
MAX_LINK_LENGTH = 8_000
_MAX_UNPACKED = 2 * 1024 * 1024
_TOO_LONG = f"is past the limit of {MAX_LINK_LENGTH:,} characters a link. Share the scenario as a file instead."


def encode_link(scenario: Scenario) -> str:
    packed = zlib.compress(json.dumps(scenario.to_dict(), separators=(",", ":")).encode())
    token = f"{FORMAT}.{base64.urlsafe_b64encode(packed).decode().rstrip('=')}"
    if len(token) > MAX_LINK_LENGTH:
        raise TwoItemError(f"This scenario {_TOO_LONG}")
    return token


def decode_link(token: str) -> Scenario:
    if len(token) > MAX_LINK_LENGTH:
        raise TwoItemError(f"This link {_TOO_LONG}")
    damaged = TwoItemError("This link is damaged, perhaps cut short when it was copied. Ask for it again.")
    version, _, body = token.strip().partition(".")
    if not (version.isdecimal() and body):
        raise damaged
    if version != str(FORMAT):
        raise TwoItemError(f"This link is in format {version[:9]}, and this release reads {FORMAT}. Upgrade twoitem.")
    unpacker = zlib.decompressobj()
    try:
        data = unpacker.decompress(base64.urlsafe_b64decode(body + "=="), _MAX_UNPACKED)
    except (ValueError, zlib.error):
        raise damaged from None
    if unpacker.unconsumed_tail:
        raise TwoItemError(f"This link unpacks past the limit of {_MAX_UNPACKED >> 20} MB. Ask for a file instead.")
    if not unpacker.eof:
        raise damaged
    return read_scenario(data, "This link")[0]
