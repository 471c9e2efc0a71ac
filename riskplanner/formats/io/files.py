"""Reading and writing files, whatever they hold."""

import errno
import hashlib
import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path

from riskplanner.model.validation import limits
from riskplanner.model.validation.errors import InputError


def _cause(error: OSError) -> str:
    return (error.strerror or str(error)).lower()


def _unwritable(path: Path, cause: str) -> InputError:
    return InputError(f"{path}: the file cannot be written: {cause}")


def read_bytes(path: Path) -> bytes:
    most = limits.FILE_MEGABYTES * 2**20
    try:
        size = path.stat().st_size
        with path.open("rb") as file:
            data = b"" if size > most else file.read() if size else file.read(most + 1)  # a pipe has no size
    except OSError as error:
        raise InputError(f"the file cannot be read: {_cause(error)}") from error
    if max(size, len(data)) > most:
        raise InputError(f"the file is larger than the limit of {limits.FILE_MEGABYTES} MB")
    return data


def fingerprint(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def has_changed(path: Path, known: str) -> bool:
    """Whether the file has other content than that with the `known` fingerprint. One that is gone has none to lose."""
    try:
        return fingerprint(read_bytes(path)) != known
    except InputError:
        return path.is_file()


def check_writable(path: Path) -> None:
    """Find out before the work, rather than after it, that its result has nowhere to go."""
    folder = Path(os.path.realpath(path)).parent
    if not folder.is_dir():
        raise _unwritable(path, "its folder does not exist")
    if path.is_dir():
        raise _unwritable(path, "it is a folder")
    if not os.access(path if path.exists() else folder, os.W_OK):
        raise _unwritable(path, os.strerror(errno.EACCES).lower())


def write_atomically(path: Path, content: bytes) -> None:
    """The file has either its old content or all of the new, whatever happens on the way."""
    check_writable(path)
    try:
        if path.exists() and not path.is_file():  # a pipe or a device is written to, never replaced
            path.write_bytes(content)
            return
        target = Path(os.path.realpath(path))  # through a symbolic link, not over it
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
    except OSError as error:
        raise _unwritable(path, _cause(error)) from error
