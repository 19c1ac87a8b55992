"""Bytes to text, in whatever encoding an editor or a spreadsheet chose."""

import json
import re
from typing import NamedTuple

from twoitem.errors import TwoItemError, option

CODE_PAGES = {
    "cp1252": "Western", "cp1250": "Central European", "cp1251": "Cyrillic", "cp1253": "Greek", "cp1254": "Turkish",
    "cp1255": "Hebrew", "cp1256": "Arabic", "cp1257": "Baltic", "cp874": "Thai", "cp932": "Japanese",
    "gb18030": "Simplified Chinese", "big5hkscs": "Traditional Chinese", "cp949": "Korean", "mac-roman": "Old Mac",
}  # fmt: skip
# A few accented words fit several code pages about equally. Excel's Western one is by far the commonest, so it wins.
_WESTERN_BONUS = 0.025


class Decoded(NamedTuple):
    """``code_page`` is set if the file is not Unicode, and ``notes`` if that code page was guessed."""

    text: str
    code_page: str | None
    notes: list[str]


def decode(data: bytes, source: str, encoding: str | None = None) -> Decoded:
    """A file that says it is Unicode, as with a byte-order mark, overrules ``encoding``."""
    unicode = json.detect_encoding(data)
    code_page, notes = encoding if unicode == "utf-8" else None, []
    if not code_page and (samples := code_page_samples(data)):
        code_page, words = next(iter(samples.items()))
        notes.append(f"{source}: this {guess_note(code_page, words)}")
    try:
        text = data.decode(code_page or unicode)
    except LookupError:
        raise TwoItemError(f"There is no encoding {encoding!r}. Use a name such as utf-8 or cp1252.") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        remedy = f"Retype it and save as UTF-8, or choose the encoding{option('encoding')}."
        raise TwoItemError(f"{source}: line {line} is not valid {code_page or unicode.upper()}. {remedy}") from None
    # Old DOS programs end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise TwoItemError(f"{source}: this is not a text file. Save it as CSV, XLSX or JSON.")
    return Decoded(text, code_page, notes)


def guess_note(code_page: str, words: str) -> str:
    remedy = f"If that looks wrong, choose its encoding{option('encoding')}."
    return f"is not UTF-8, so it was read as {code_page}, which gives {words!r}. {remedy}"


def code_page_samples(data: bytes) -> dict[str, str]:
    """Return the code pages that a file could be in, likeliest first, each with words of the file as it reads them.

    There are none if the file is Unicode or no text. Of code pages that read it alike, only the first is given.
    """
    if data.isascii() or json.detect_encoding(data) != "utf-8" or b"\0" in data.rstrip(b"\0"):
        return {}
    text = data.decode("utf-8", "replace")
    bad = text.count("\ufffd")
    # A few bad bytes among UTF-8's letters are damage, which chardet would take for another code page.
    if len(text) - len(text.encode("ascii", "ignore")) - bad > 2 * (bad - 1):
        return {}
    # Given a whole log, chardet takes German for Chinese. So it gets each cell that is not ASCII, once.
    lines = b"\n".join(line for line in data.splitlines() if not line.isascii())[:2_000_000]
    cells = [cell.strip() for cell in dict.fromkeys(re.split(rb'[\n,;\t"]+', lines)) if not cell.isascii()]
    import chardet  # Slow to import, and most files are UTF-8.

    guesses = chardet.detect_all(
        b" ".join(cells), ignore_threshold=True, include_encodings=CODE_PAGES, compat_names=False
    )
    scores = {each["encoding"]: each["confidence"] for each in guesses}
    by_reading: dict[str, str] = {}
    for name in sorted(CODE_PAGES, key=lambda name: -scores.get(name, 0) - _WESTERN_BONUS * (name == "cp1252")):
        by_reading.setdefault(b"\n".join(cells).decode(name, "replace"), name)
    return {name: ", ".join(words.split("\n")[:3])[:50] for words, name in by_reading.items() if "\ufffd" not in words}
