"""The one error that is the caller's to mend."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A file or an argument is wrong; the message says why, and what to do."""


def require_known(what: str, name: str, known: Iterable[str]) -> None:
    """Raises InputError, with the nearest valid names, unless `name` is one of `known`."""
    names = list(known)
    if name in names:
        return
    offers = names if len(names) <= 12 else get_close_matches(name, names, n=5, cutoff=0)
    remedy = f"Try {', '.join(map(repr, offers))}." if offers else "There is none at all."
    raise InputError(f"there is no {what} {name!r}. {remedy}")
