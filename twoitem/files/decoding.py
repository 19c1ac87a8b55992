"""Bytes to text, in whatever encoding an editor or a spreadsheet chose."""

import codecs
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise

from twoitem.errors import TwoItemError, option

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
CODE_PAGES = {
    "cp1252": "Western", "cp1250": "Central European", "cp1251": "Cyrillic", "cp1253": "Greek", "cp1254": "Turkish",
    "cp1255": "Hebrew", "cp1256": "Arabic", "cp1257": "Baltic", "cp874": "Thai", "cp932": "Japanese",
    "gb18030": "Simplified Chinese", "big5hkscs": "Traditional Chinese", "cp949": "Korean", "mac-roman": "Old Mac",
}  # fmt: skip
# A few accents among plain letters are too little for statistics, but they seldom fit more than one language.
_WESTERN = ("àâæçéèêëîïôœùûüÿ", "äöüßé", "áéíñóúü", "àáâãçéêíóôõú", "àçèéìíïòóùú", "åäæöøé")
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1254": ("âçğıİöşü",),
    "cp1250": ("áäčďéěíľňóôřšťúůýž", "ąćęłńóśźż", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "mac-roman": _WESTERN,
}
# These signs are usual beside words and numbers, but not between two letters.
_SIGNS = re.compile(r"[’–—\xa0]|(?<![^\W\d_])[€£¥°®™©½¼²³µ×“”‘«»…]|[€£¥°®™©½¼²³µ×“”‘«»…](?![^\W\d_])")


def decode(data: bytes, source: str, encoding: str | None = None) -> tuple[str, list[str]]:
    """Return the text, and a note if its code page had to be guessed. A byte-order mark overrules ``encoding``."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    known = marked or encoding or _unmarked_utf16(data)
    notes = []
    try:
        text = data.decode(known or "utf-8")
    except LookupError:
        raise TwoItemError(f"There is no encoding {encoding!r}. Use a name such as utf-8 or cp1252.") from None
    except UnicodeError as error:
        if known or _mostly_utf8(data):
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise TwoItemError(
                f"{source}: line {line} is not valid {known or 'UTF-8'}. Retype it, and save as UTF-8."
            ) from None
        text, note = _guess_code_page(data, source)
        notes.append(note)
    # Old DOS programs end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise TwoItemError(f"{source}: this is not a text file. Save it as CSV, XLSX or JSON.")
    return text, notes


def _mostly_utf8(data: bytes) -> bool:
    """Return whether the data is UTF-8 but for a few bad bytes, which are no reason to guess a code page."""
    text = data.decode("utf-8", "replace")
    return len(text) - len(text.encode("ascii", "ignore")) > 3 * text.count("\ufffd")


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) <= len(head) / 8:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def code_page_samples(data: bytes) -> dict[str, str]:
    """The code pages that a file could be in, likeliest first, each with words of the file as it reads them.

    Empty if the file is Unicode or a workbook. Of code pages that read it alike, only the first is given.
    """
    if data.isascii() or data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", *(mark for mark, _ in _MARKS))):
        return {}
    first = re.search(rb"[\x80-\xff]", data)
    if not first or _unmarked_utf16(data) or _mostly_utf8(data):
        return {}
    import chardet  # Slow to import, and most files are UTF-8.

    start = max(data.rfind(mark, 0, first.start()) for mark in (b"\n", b"\r", b",", b";", b"\t", b'"')) + 1
    cells = re.split(rb'[\r\n,;\t"]+', data[start : start + 100_000])
    cells = list(dict.fromkeys(cell.strip() for cell in cells if not cell.isascii()))[:200]
    guesses = chardet.detect_all(
        b",".join(cells), ignore_threshold=True, include_encodings=CODE_PAGES, compat_names=False
    )
    by_reading: dict[str, str] = {}
    for name in [*_latin_pages(cells), *(guess["encoding"] for guess in guesses), *CODE_PAGES]:
        if name in CODE_PAGES:
            by_reading.setdefault(b"\n".join(cells).decode(name, "replace"), name)
    readable = {name: words.split("\n") for words, name in by_reading.items() if "\ufffd" not in words}
    return {name: ", ".join(words[:3])[:50] for name, words in readable.items()}


def _latin_pages(cells: list[bytes]) -> list[str]:
    """Return the code pages in which the cells spell one language, and then Western if they mix its languages."""

    def spells(name: str, alphabets: Sequence[str]) -> bool:
        words = _SIGNS.sub("", b" ".join(cells).decode(name, "replace"))
        accents = {letter for letter in words if not letter.isascii()}
        misplaced = any(
            before.islower() and letter.isupper() and letter in accents for before, letter in pairwise(words)
        )
        fits = any(accents <= {*alphabet, *alphabet.upper()} for alphabet in alphabets)
        return fits and not misplaced and not re.search(r"[^\x00-\x7f]{4}|\b[^\x00-\x7f]{2,}\b", words)

    pages = [name for name, alphabets in _ALPHABETS.items() if spells(name, alphabets)]
    return [*pages, "cp1252"] if spells("cp1252", ["".join(_WESTERN)]) else pages


def guessed_code_page(data: bytes) -> str | None:
    """Return the likeliest code page that reads the whole file, or None if the file is Unicode or none does."""
    for guess in code_page_samples(data):
        with suppress(UnicodeError):
            data.decode(guess)
            return guess
    return None


def guess_note(code_page: str, words: str) -> str:
    remedy = f"If that looks wrong, choose its encoding{option('encoding')}."
    return f"is not UTF-8, so it was read as {code_page}, which gives {words!r}. {remedy}"


def _guess_code_page(data: bytes, source: str) -> tuple[str, str]:
    if guess := guessed_code_page(data):
        return data.decode(guess), f"{source}: this {guess_note(guess, code_page_samples(data)[guess])}"
    raise TwoItemError(f"{source}: its encoding is unknown. Save it as UTF-8, or choose it{option('encoding')}.")
