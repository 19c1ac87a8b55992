"""Bytes from and to disk: a size limit on the way in, and never half a file on the way out."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from twoitem.errors import TwoItemError
from twoitem.model.fields import MAX_FILE_BYTES


def check_size(data: bytes, source: str) -> None:
    if len(data) > MAX_FILE_BYTES:
        raise TwoItemError(f"{source}: this is past the limit of {MAX_FILE_BYTES >> 20} MB a file. Split it.")


def _require_path(path: object) -> None:
    if not isinstance(path, str | bytes | os.PathLike):
        raise TwoItemError(f"A path is needed, but this is of the type {type(path).__name__}. Give the file's name.")


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    _require_path(path)
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise TwoItemError(f"{path}: cannot read it ({error.strerror}). Check the path.") from None
    check_size(data, str(path))
    return data


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Open a file that replaces the old one only when it is whole, so that a failure leaves the old one as it was."""
    _require_path(path)
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            with open(path, "wb") as file:  # A device or a pipe must not be replaced.
                yield file
            return
        target = Path(path).resolve()
        # Renaming needs only the folder's permission, and an administrator has access even to a read-only file.
        if target.exists() and not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222):
            raise TwoItemError(f"{path}: this file is read-only. Choose another name, or allow writing to it.")
        partial = target.with_name(f".twoitem-{secrets.token_hex(6)}.tmp")
        try:
            with open(partial, "wb") as file:
                yield file
            if target.exists():
                shutil.copymode(target, partial)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        remedy = "Check the folder, and close the file if another program has it open."
        raise TwoItemError(f"{path}: cannot write it ({error.strerror}). {remedy}") from None
