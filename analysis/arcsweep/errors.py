"""The package's errors."""

from collections.abc import Collection
from difflib import get_close_matches


class InputError(ValueError):
    """A file or an argument is wrong; the message says why, and what to do."""


class SweepError(RuntimeError):
    """`sweep` is missing, or did not finish; the message is its own."""


def require_known(what: str, name: str, known: Collection[str]) -> None:
    """Raises InputError, with the nearest valid names, unless `name` is one of `known`."""
    if name in known:
        return
    names = list(known)
    offers = names if len(names) <= 12 else get_close_matches(name, names, n=5, cutoff=0)
    remedy = f"Try {', '.join(map(repr, offers))}." if offers else "There is none at all."
    raise InputError(f"there is no {what} {name!r}. {remedy}")
