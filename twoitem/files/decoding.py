"""Bytes to text, in whatever encoding an editor or a spreadsheet chose."""

import codecs
import re

from twoitem.errors import TwoItemError

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_OTHER_CODE_PAGES = [
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1255",
    "cp1256",
    "cp874",
    "cp932",
    "gbk",
    "cp949",
    "cp950",
]


def decode(data: bytes, source: str, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text, and a note if its code page had to be guessed. A byte-order mark overrules ``encoding``."""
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
    """A stray byte in UTF-8 must not turn every accent into two wrong letters."""
    text = data.decode("utf-8", "replace")
    return len(text) - len(text.encode("ascii", "ignore")) > 3 * text.count("\ufffd")


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) <= len(head) / 8:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _guess_code_page(data: bytes, source: str) -> tuple[str, str]:
    from charset_normalizer import from_bytes  # Slow to import, and most files are UTF-8.

    first = re.search(rb"[\x80-\xff]", data)
    start = data.rfind(b"\n", 0, first.start() if first else 0) + 1
    cells = [cell for cell in re.split(rb'[\r\n,;\t"]+', data[start : start + 100_000]) if not cell.isascii()][:200]
    sample = b" ".join(cells)
    # Western text has single accents among plain letters, and too few of them for statistics to help.
    western = not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]|[a-z][\xa3\xb3\xb9\xbf][a-z]", sample)
    guesses = [] if western else [match.encoding for match in from_bytes(sample, cp_isolation=_OTHER_CODE_PAGES)]
    for guess in [*guesses, "cp1252", "cp1250"]:
        try:
            text = data.decode(guess)
        except UnicodeError:
            continue
        example = cells[0].decode(guess, "replace").strip()[:40]
        return text, (
            f"{source}: this is not UTF-8, so it was read as {guess}, which gives {example!r}. "
            "If that looks wrong, save it as UTF-8 or name its encoding (--encoding)."
        )
    raise TwoItemError(f"{source}: its encoding is unknown. Save it as UTF-8, or name the encoding (--encoding).")
