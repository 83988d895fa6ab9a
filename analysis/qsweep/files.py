"""Output files that appear whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from .basics import InputError
from .result import FilePath, Result


@contextmanager
def writing(path: FilePath, result: Result) -> Iterator[BinaryIO]:
    target = Path(path).expanduser()
    source = result.dataset.encoding.get("source")
    if source and target.exists() and Path(source).exists() and target.samefile(source):
        raise InputError(f"{target} is the result itself; choose another name for the output")
    if target.is_dir():
        raise InputError(f"{target} is a folder; name a file for the output")
    if target.is_symlink() or (target.exists() and not target.is_file()):
        with target.open("wb") as file:  # such as /dev/stdout, which must not be replaced
            yield file
        return
    draft = target.with_name(f".qsweep-{os.getpid()}-{id(target):x}.part")
    try:
        with draft.open("wb") as file:
            yield file
        draft.replace(target)
    except OSError as error:
        if error.errno is None or error.filename not in (None, str(draft)):
            raise
        raise OSError(error.errno, error.strerror, str(target)) from None
    finally:
        if draft.exists():
            draft.unlink()
