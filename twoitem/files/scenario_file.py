"""Scenario files: JSON, format 1."""

import json
import os
import warnings
from typing import Any

from twoitem.errors import Problem, ScenarioError, reword_options
from twoitem.files.decoding import decode
from twoitem.files.disk import check_size, read_bytes, replacing
from twoitem.model.fields import MAX_ITEMS, MAX_STEPS, MAX_TABLE_POINTS
from twoitem.model.scenario import Scenario, require_scenario

# The largest scenario has about a quarter of these. Parsed, 50 MB of empty lists would take a gigabyte.
_MOST_VALUES = 1_000_000


def load_scenario(path: str | os.PathLike[str]) -> Scenario:
    """Read a scenario file.

    Parameters
    ----------
    path : str or path
        A JSON file in format 1. If it is not Unicode, its encoding is guessed and a ``UnicodeWarning`` says how.

    Returns
    -------
    Scenario
        The ordering cost and the items, checked and ready for ``solve`` or ``plan``.

    Raises
    ------
    TwoItemError
        If the file cannot be read or is not valid. The message names the file, the field, the value and the remedy.

    Examples
    --------
    >>> import twoitem
    >>> scenario = twoitem.load_scenario("examples/example1.json")
    >>> scenario.ordering_cost, scenario.item_names
    (500.0, ('Item 1', 'Item 2'))
    """
    scenario, notes = read_scenario(read_bytes(path), str(path))
    for note in notes:
        warnings.warn(reword_options(note, as_flags=False), UnicodeWarning, stacklevel=2)
    return scenario


def save_scenario(scenario: Scenario, path: str | os.PathLike[str]) -> None:
    """Write a scenario file that ``load_scenario`` reads back as an equal scenario.

    Parameters
    ----------
    scenario : Scenario
        The scenario to save.
    path : str or path
        The file to write. An existing file is replaced only once the new one is whole.

    Returns
    -------
    None

    Raises
    ------
    TwoItemError
        If the file cannot be written.

    Examples
    --------
    >>> import twoitem
    >>> dearer = twoitem.load_scenario("examples/example1.json").replace({"ordering_cost": 900})
    >>> twoitem.save_scenario(dearer, "dearer.json")
    >>> twoitem.load_scenario("dearer.json") == dearer
    True
    """
    require_scenario(scenario)
    with replacing(path) as file:
        file.write(scenario_json(scenario))


def scenario_json(scenario: Scenario) -> bytes:
    return (json.dumps(scenario.to_dict(), indent=1, ensure_ascii=False) + "\n").encode()


def read_scenario(data: bytes, source: str, encoding: str | None = None) -> tuple[Scenario, list[str]]:
    """Return the scenario in a file's bytes, and any notes on how it was read."""
    check_size(data, source)
    text, _, notes = decode(data, source, encoding)
    if text.count(",") > _MOST_VALUES:
        limits = f"{MAX_ITEMS} items, each with {MAX_STEPS} steps and {MAX_TABLE_POINTS:,} table points"
        raise ScenarioError([Problem("", f"This is past the limit of {limits}. Use fewer.")], source)

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key, value in pairs:
            if key in found:
                raise ScenarioError([Problem("", f"The key {key!r} appears twice. Keep one.")], source)
            found[key] = value
        return found

    try:
        content = json.loads(text, object_pairs_hook=without_repeats)
    except ScenarioError:
        raise
    except json.JSONDecodeError as error:
        remedy = "Check the commas, brackets and straight quotes, and write decimals with a point."
        where = f"line {error.lineno}, column {error.colno}"
        raise ScenarioError([Problem("", f"Not valid JSON at {where} ({error.msg}). {remedy}")], source) from None
    except (RecursionError, ValueError):
        raise ScenarioError([Problem("", "This JSON is too deep, or a number is too long.")], source) from None
    return Scenario.from_dict(content, source), notes
