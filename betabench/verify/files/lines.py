"""Going through the lines of a text file in constant memory, and entering each in the account."""

import math
import re
from collections.abc import Iterator
from typing import IO

import numpy as np

from betabench.model.errors import InputError
from betabench.verify.files.account import Account, Skip
from betabench.verify.files.cells import is_whole, number, reason_to_skip, split
from betabench.verify.files.layout import OCTAVE_VARIABLE, Stream, Table
from betabench.verify.files.reading import EVERY_COLUMN
from betabench.verify.precision import Floats
from betabench.verify.sampling import CHUNK

PIECE = 1 << 20
_BLANK_LINE = re.compile(r"\n\s*\n")


class LineReader:
    """Reads the values of a file whose layout is known. Only `_reason_to_skip` can leave a line unread."""

    def __init__(self, file: IO[str], layout: Stream | Table, column: str | None) -> None:
        self.layout, self.account = layout, Account()
        self._file, self._column = file, column
        self._line = 0
        self._at_line_start = True
        self._variables: list[str] = []

    def chunks(self) -> Iterator[Floats]:
        parts, size = [np.empty(0)], 0
        for part in self._parts():
            parts.append(part)
            size += part.size
            if size >= CHUNK:
                yield np.concatenate(parts)
                parts, size = [np.empty(0)], 0
        if self._variables and self._column not in (None, EVERY_COLUMN, *self._variables):
            raise self._which_variable()
        self.account.close()
        yield np.concatenate(parts)

    def _counted(self, text: str) -> str:
        """Count the lines that begin in text fresh from the file."""
        if text:
            self.account.lines += self._at_line_start + text.count("\n", 0, -1)
            self._at_line_start = text.endswith("\n")
        return text

    def _rest_of_line(self) -> str:
        return self._counted(self._file.readline(PIECE))

    def _parts(self) -> Iterator[Floats]:
        while text := self._counted(self._file.read(PIECE)):
            block, newline, last = text.rpartition("\n")
            if newline:
                yield self._block(block)
            if last:
                last += (more := self._rest_of_line())
                if len(more) < PIECE or more.endswith("\n"):
                    yield self._block(last.removesuffix("\n"))
                else:
                    yield from self._long_line(last)

    def _block(self, block: str) -> Floats:
        """The values of some whole lines."""
        if (plain := self._plain_numbers(block)) is not None:
            count = block.count("\n") + 1
            self._line += count
            self.account.read += count
            return plain
        values: list[float] = []
        for text in block.split("\n"):
            if self._enter(text):
                cells = split(text, self.layout.delimiter)
                values += map(self._value, self._wanted(cells))
        return np.array(values, np.float64)

    def _plain_numbers(self, block: str) -> Floats | None:
        """The values of lines that all hold numbers and nothing else, read quickly; None for any other lines."""
        layout = self.layout
        if isinstance(layout, Table) or layout.row_names or self._line + 1 < layout.first or self._in_other_variable():
            return None
        if _BLANK_LINE.search(f"\n{block}\n"):
            return None
        spaced = layout.delimiter == " "
        block = block if layout.delimiter == "," else block.replace(",", ".")
        cells = block.split() if spaced else block.replace("\n", layout.delimiter).split(layout.delimiter)
        try:
            values = np.fromiter(map(float, cells), np.float64, len(cells))
        except ValueError:
            return None
        return None if np.isnan(values).any() else values

    def _long_line(self, text: str) -> Iterator[Floats]:
        """The values of a line that is too long to hold at once."""
        layout = self.layout
        if not self._enter(text):
            while (text := self._rest_of_line()) and not text.endswith("\n"):
                pass
            return
        if isinstance(layout, Table):
            raise self._refusal(f"it is longer than the {PIECE:,} characters that a row of a table may have")
        start = int(layout.row_names)
        while not text.endswith("\n") and (more := self._rest_of_line()):
            whole, delimiter, cut = text.rpartition(layout.delimiter)
            if not delimiter:
                raise self._refusal(f"{text[:60]!r} is too long for a number")
            yield self._numbers(split(whole, delimiter)[start:])
            text, start = cut + more, 0
        yield self._numbers(_without_open_end(split(text, layout.delimiter)[start:], layout))

    def _numbers(self, cells: list[str]) -> Floats:
        return np.fromiter(map(self._value, cells), np.float64, len(cells))

    def _enter(self, text: str) -> bool:
        """Enter the next line in the account, and say whether it is to be read."""
        self._line += 1
        if reason := self._reason_to_skip(text):
            self.account.skipped[reason] += 1
        else:
            self.account.read += 1
        return not reason

    def _reason_to_skip(self, text: str) -> Skip | None:
        if reason := reason_to_skip(text):
            self._note_variable(text)
            return reason
        if self._line < self.layout.first:
            return Skip.HEADING if self._line == self.layout.heading else Skip.TITLE
        return Skip.OTHER_VARIABLE if self._in_other_variable() else None

    def _note_variable(self, comment: str) -> None:
        if isinstance(self.layout, Stream) and self.layout.variables and (match := OCTAVE_VARIABLE.fullmatch(comment)):
            self._variables.append(match[1])
            if self._column is None and len(self._variables) > 1:
                raise self._which_variable()

    def _in_other_variable(self) -> bool:
        return bool(self._variables) and self._column not in (None, EVERY_COLUMN, self._variables[-1])

    def _which_variable(self) -> InputError:
        assert isinstance(self.layout, Stream)
        names = ", ".join(map(repr, dict.fromkeys([*self.layout.variables, *self._variables])))
        return InputError(f"which of the variables {names} holds the sample? Name it with --column")

    def _wanted(self, cells: list[str]) -> list[str]:
        """The cells of a line that are values."""
        layout = self.layout
        if isinstance(layout, Stream):
            return _without_open_end(cells[layout.row_names :], layout)
        # A note may stand beside a row, but a number right after it may be the end of a value with a decimal comma.
        extra = cells[layout.width] if len(cells) > layout.width else ""
        overflows = extra and (layout.delimiter == " " or number(extra) is not None)
        if overflows or len(cells) < layout.width:
            raise self._refusal(f"it has {len(cells):,} cells, where the other rows have {layout.width}")
        if layout.counter is not None and not _is_row_number(cells[layout.counter]):
            raise self._refusal(f"it has {cells[layout.counter][:60]!r} where the other rows have their number")
        return [cells[column] for column in layout.columns]

    def _value(self, cell: str) -> float:
        value = number(cell) if cell else math.nan  # pandas writes NaN as nothing
        if value is None:
            raise self._refusal(f"{cell[:60]!r} is not a number")
        if math.isnan(value) and not self.account.first_nan:
            self.account.first_nan = self._line
        return value

    def _refusal(self, cause: str) -> InputError:
        advice = "delete the line if it is no part of the sample"
        if self.account.first_nan == self.layout.first == self._line - 1:
            advice = f"delete lines {self.layout.first:,} and {self._line:,} if they are no part of the sample"
        return InputError(f"line {self._line:,}: {cause}; correct it, or {advice}")


def _is_row_number(cell: str) -> bool:
    return cell.isdigit() or is_whole(cell) or cell[1:3] == "e+"  # R writes 100000 as 1e+05


def _without_open_end(cells: list[str], layout: Stream) -> list[str]:
    return cells[:-1] if layout.open_ended and len(cells) > 1 and not cells[-1] else cells
