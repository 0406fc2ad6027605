"""The words of the pages, from templates/words. A phrase names its fields in braces, as `str.format` does."""

import tomllib
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from betabench.render.document import Block, Section, Table, as_entry

TEMPLATES = Path(__file__).with_name("templates")


class Words:
    def __init__(self, page: str, **instead: str) -> None:
        self._phrases: dict[str, Any] = tomllib.loads((TEMPLATES / "words" / f"{page}.toml").read_text("utf-8"))
        self._phrases |= instead

    def __call__(self, key: str, /, **fields: Any) -> str:
        return str(self._phrases[key]).format(**fields)

    def each(self, key: str) -> list[str]:
        return list(self._phrases[key])

    def mapping(self, key: str) -> dict[str, str]:
        return dict(self._phrases[key])

    def section(self, name: str, blocks: Sequence[Block], short_title: str = "") -> Section:
        return Section(name, self._phrases["sections"][name], blocks, short_title)

    def table(self, key: str, rows: Iterable[Iterable[object]], columns: Iterable[str] = (), **fields: Any) -> Table:
        """The table that [tables.KEY] describes with a `note` and the fields of `Table`. Its name defaults to the key.

        `columns` follow its own headings, and `as_entry` says what a row may hold.
        """
        given: dict[str, Any] = {"name": key} | self._phrases["tables"][key]
        table: dict[str, Any] = {}
        for name, value in given.items():
            table[name] = value.format(**fields) if isinstance(value, str) else value
        table["headings"] = [*(heading.format(**fields) for heading in table["headings"]), *columns]
        table["notes"] = [table.pop("note")] if "note" in table else []
        return Table(rows=[list(map(as_entry, row)) for row in rows], **table)
