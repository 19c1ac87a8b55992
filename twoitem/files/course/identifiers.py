"""Which headers identify a student, and when two cells mean the same student."""

import re
from collections.abc import Sequence
from typing import Any

from twoitem.files.table import NO_VALUE, cell_text, name_key, plain_name
from twoitem.files.workbook import Uncomputed

_WHOSE = "(?:your|student|participant|user|candidate|university|school|sis|sisuser)?"
# The headers of each role, as plain names. The order decides which identifier a student has, so it must not change.
_HEADERS = {
    "student": "students?",
    "email": rf"{_WHOSE}(?:adresse|direcciónde|endereçode|indirizzo)?(?:e?mails?|courriel|correo(?:electrónico)?)"
    "(?:add?ress?e?)?",
    "ID": rf"{_WHOSE}(?:id(?:number|no)?|identifier)s?|(?:student|candidate|roll|registration)(?:number|no|code)"
    "|matri[ck]\\w*|matrícula|idnummer|(?:numéro|númerode)(?:id|détudiant|étudiant|didentification)",
    "login": rf"{_WHOSE}(?:username|login(?:id)?)",
    "name": rf"{_WHOSE}(?:full|display)?names?|participants?|nom|nombre|nome|naam",
    "first name": "(?:first|given|fore)names?|vorname|prénom|voornaam",
    "last name": "(?:last|family|sur)name|nachname|nomdefamille|apellidos?|cognome|sobrenome|achternaam",
    "group": "section|groups?",
}
CODES, NAMES = ("email", "ID", "login"), ("name", "first name", "last name")

# The places of the columns that together hold one identifier, such as a first name and a last name.
Places = tuple[int, ...]


def role_of(header: object) -> str:
    """Return what a column holds, such as "email", or "" if its header is not known."""
    name = plain_name(header)
    return next((role for role, written in _HEADERS.items() if re.fullmatch(written, name)), "")


def name_places(roles: Sequence[str]) -> Places:
    """Return the columns that hold a whole name. Beside only a first or only a last name, "Name" is the other half."""
    halves = [role for role in NAMES[1:] if role in roles]
    parts = halves if len(halves) == 2 else [role for role in ("first name", "name", "last name") if role in roles]
    return tuple(place for part in parts for place, role in enumerate(roles) if role == part)


def identifier_text(cell: Any) -> str:
    """Return a cell as text. A workbook or pandas may hold the number 123 as 123.0."""
    return "" if isinstance(cell, Uncomputed) else re.sub(r"^(\d+)\.0$", r"\1", cell_text(cell).strip())


def joined(cells: Sequence[Any], places: Places) -> str:
    """The identifier in these ``places`` of a row. A dash or N/A is none, but Nat and Nan are names."""
    parts = (identifier_text(cells[place]) for place in places)
    return " ".join(part for part in parts if part.isalpha() or part.casefold() not in NO_VALUE)


def is_email(written: str) -> bool:
    return bool(re.fullmatch(r"[^\s@]+@[^\s@]+", written))


def is_code(written: str) -> bool:
    """Whether this is one word with a digit or an @, as an ID or an email address is, and a name is not."""
    return not re.search(r"[\s,;|]", written) and bool(re.search(r"[\d@]", written))


def without_zeros(written: str) -> str:
    """``name_key``, and with 00123 as 123, which is what a spreadsheet makes of it. This must not change."""
    return re.sub(r"^0+(?=\d+$)", "", name_key(written))


def loosely(written: str) -> str:
    """The same for "Lee, Ann" as for "Ann Lee", and for #0123 as for 123."""
    return " ".join(sorted(without_zeros(written.removeprefix("#")).replace(",", " ").split()))
