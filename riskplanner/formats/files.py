"""Reading and writing files, whatever they hold."""

import codecs
import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from riskplanner.model.errors import InputError

LARGEST_FILE = 256 * 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _cause(error: OSError) -> str:
    return (error.strerror or str(error)).lower()


def read_text(path: Path) -> str:
    """UTF-8, or what a byte-order mark says, with every line ending as a newline.

    Bytes that are not UTF-8 become lone surrogates, so that a format can refuse them where they matter.
    """
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"the file cannot be read: {_cause(error)}") from error
    if len(data) > LARGEST_FILE:
        raise InputError(f"the file is larger than the limit of {LARGEST_FILE // 2**20} MB")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data[:2].count(0) == 1 and data[2:4].count(0) == 1:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        text = data.decode(encoding, "surrogateescape" if encoding == "utf-8" else "strict")
    except UnicodeError:
        raise InputError(f"the file begins as {encoding.upper()} text, but is cut short or damaged") from None
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def check_writable(path: Path) -> None:
    """Find out before the work, rather than after it, that its result has nowhere to go."""
    folder = path.resolve().parent
    if not folder.is_dir():
        raise InputError(f"{path}: the file cannot be written: its folder does not exist")
    if path.is_dir():
        raise InputError(f"{path}: the file cannot be written: it is a folder")
    if not os.access(path if path.exists() else folder, os.W_OK):
        raise InputError(f"{path}: the file cannot be written: {os.strerror(errno.EACCES).lower()}")


def write_atomically(path: Path, content: bytes) -> None:
    """The file has either its old content or all of the new, whatever happens on the way."""
    check_writable(path)
    with _write_errors(path):
        if path.exists() and not path.is_file():  # a pipe or a device is written to, never replaced
            path.write_bytes(content)
            return
        target = path.resolve()  # through a symbolic link, not over it
        draft = target.with_name(f".{secrets.token_hex(6)}.tmp")
        try:
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            with suppress(FileNotFoundError):
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


@contextmanager
def _write_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: the file cannot be written: {_cause(error)}") from error
