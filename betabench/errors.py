"""Errors that the command line reports without a traceback."""

import difflib
from collections.abc import Iterable


class InputError(Exception):
    """Bad usage or input: exit status 2."""


def nearest(word: str, valid: Iterable[str]) -> str:
    return difflib.get_close_matches(word.lower(), sorted(valid), n=1, cutoff=0)[0]
