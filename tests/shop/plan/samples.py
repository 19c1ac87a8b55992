"""Scenarios that several tests of the plan use."""

from benchmarks.generated import CURVES, random_scenario
from tests.samples import constant_item


def generated(seed, **inputs):
    modes, kinds = ("retroactive", "incremental"), (*CURVES, "totals")
    return random_scenario(seed, items=1 + seed % 3, modes=modes, kinds=kinds, wild=seed % 2).replace({"plan": inputs})


def totals(*units, **more):
    return constant_item(**more) | {"demand": {"kind": "totals", "interval": 1, "units": units}}
