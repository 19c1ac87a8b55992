"""Each student's problem, which follows from the kind, the lecturer's secret and the student's identifier alone."""

import hashlib
import hmac
import unicodedata
from collections.abc import Iterable, Iterator

from twoitem import text
from twoitem.errors import TwoItemError
from twoitem.files.course.identifiers import without_zeros
from twoitem.progress import Progress
from twoitem.teaching.exercise_kinds import KINDS
from twoitem.teaching.exercises import Exercise, generate_each

KEY_COLUMNS = ("period_1", "period_2", "quantity_1", "quantity_2")
_AT_ONCE = 500


def kind_named(name: str) -> str:
    """Return the kind's own spelling."""
    for kind in KINDS:
        if kind.casefold() == str(name).strip().casefold():
            return kind
    raise TwoItemError(f"There is no kind {name!r}. The kinds are {text.listed(list(map(repr, KINDS)))}.")


def _seeds(identifiers: Iterable[str], kind: str, secret: str) -> list[int]:
    """A secret must keep its problems, so nothing here may change."""
    if not isinstance(secret, str) or not secret.strip():
        raise TwoItemError("The secret is empty, or is not text. Give a few words that students cannot guess.")
    # A slow hash makes it slow to try secrets until one gives a student's own sheet.
    written = unicodedata.normalize("NFC", secret.strip()).encode(errors="replace")
    key = hashlib.pbkdf2_hmac("sha256", written, f"twoitem homework: {kind}".encode(), 100_000)
    digests = (hmac.digest(key, without_zeros(each).encode(errors="replace"), "sha256") for each in identifiers)
    # The first term puts every seed far past the problem numbers of the Exercises page.
    return [2**256 + int.from_bytes(digest) for digest in digests]


def problems_of(
    identifiers: Iterable[str], kind: str, secret: str, progress: Progress | None = None
) -> Iterator[Exercise]:
    """Yield each student's problem. ``progress`` counts those that the caller has finished with."""
    kind = kind_named(kind)
    seeds = _seeds(identifiers, kind, secret)
    batches = (seeds[first : first + _AT_ONCE] for first in range(0, len(seeds), _AT_ONCE))
    problems = (exercise for batch in batches for exercise in generate_each(batch, kind, "Generated homework"))
    for done, exercise in enumerate(problems, start=1):
        yield exercise
        if progress:
            progress(done, len(seeds))


def key_of(exercise: Exercise) -> tuple[float, ...]:
    return *exercise.optimum.periods, *exercise.optimum.quantities
