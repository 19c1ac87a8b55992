"""Links that are damaged or too long, and the choices that they carry."""

import base64
import zlib

import pytest

from benchmarks.generated import random_scenario
from twoitem import TwoItemError
from twoitem.files.link import decode_link, decode_view, encode_link, encode_view
from twoitem.model.presets import EXAMPLE_2


def test_damaged_and_oversized_links_say_so():
    token = encode_link(EXAMPLE_2)
    for end in range(len(token)):
        with pytest.raises(TwoItemError, match="damaged"):
            decode_link(token[:end])
    bomb = "1." + base64.urlsafe_b64encode(zlib.compress(b" " * 5_000_000)).decode()
    for bad, words in (("2" + token[1:], "format 2"), (token * 40, "8,000 characters"), (bomb, "2 MB")):
        with pytest.raises(TwoItemError, match=words):
            decode_link(bad)
    with pytest.raises(TwoItemError, match="as a file"):
        encode_link(random_scenario(0, items=50, steps=100))


def test_a_view_round_trips_and_leaves_out_what_does_not_fit():
    view = {"exercise-seed": 7, "answer": "0,2", "pinned": random_scenario(0, items=5).to_dict()}
    assert decode_view(encode_view(view)) == view
    assert decode_view(encode_view(view, room=200)) == {"exercise-seed": 7, "answer": "0,2"}
    with pytest.raises(TwoItemError, match="damaged"):
        decode_view(encode_view(view)[:-5])
