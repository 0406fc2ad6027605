"""The words of the pages, from templates/words. A phrase names its fields in braces, as `str.format` does."""

import tomllib
from pathlib import Path
from typing import Any

TEMPLATES = Path(__file__).with_name("templates")


class Words:
    def __init__(self, page: str, **instead: str) -> None:
        self._phrases: dict[str, Any] = tomllib.loads((TEMPLATES / "words" / f"{page}.toml").read_text("utf-8"))
        self._phrases |= instead

    def __call__(self, key: str, /, **fields: Any) -> str:
        return str(self._phrases[key]).format(**fields)

    def each(self, key: str) -> list[str]:
        return list(self._phrases[key])

    def table(self, key: str) -> dict[str, str]:
        return dict(self._phrases[key])
