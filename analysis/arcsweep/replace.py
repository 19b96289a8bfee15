"""Writing a file so that a failure leaves the old one."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from uuid import uuid4


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """Yields a draft to write, which then takes the file's place and its mode. A link stays a link."""
    if Path(path).exists() and not Path(path).is_file():  # A pipe or a device is written, not replaced.
        yield Path(path)
        return
    target = Path(path).resolve()
    draft = target.with_name(f".draft-{uuid4().hex}{Path(path).suffix}")
    try:
        yield draft
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        if error.errno is None:
            raise
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        draft.unlink(missing_ok=True)
