"""Counts as people write them."""

import re

from betabench.model.errors import InputError


def count_from(text: str) -> float:
    """Takes 10000, 10,000, 10 000, 10_000 and 1e4. NaN if it is no number."""
    text = text.strip()
    if re.fullmatch(r"\d{1,3}(\.\d{3})+", text):
        whole = text.replace(".", "")
        raise InputError(f"{text} is ambiguous, as the point may be a separator of thousands; write it like {whole}")
    if re.fullmatch(r"\d{1,3}([,'\s]\d{3})+", text):
        text = re.sub(r"\D", "", text)
    try:
        return float(text)
    except ValueError:
        return float("nan")
