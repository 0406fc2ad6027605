"""The account of a file: every line is read, or is skipped for a reason."""

from collections import Counter
from dataclasses import dataclass, field
from enum import Enum

from betabench.model.text import counted


class Skip(Enum):
    """The only reasons to leave a line unread."""

    TITLE = "title"
    HEADING = "heading"
    BLANK = "blank"
    COMMENT = "comment"
    OTHER_VARIABLE = "other-variable"


@dataclass
class Account:
    lines: int = 0
    """Counted as the text comes in, apart from what becomes of it. A file that is not text has none."""
    read: int = 0
    skipped: Counter[Skip] = field(default_factory=Counter)
    first_nan: int | None = None
    """The line of the first value that is missing, an error or NaN."""

    def close(self) -> None:
        """Refuse to finish if a reader has lost a line, so that such a bug cannot end in a pass."""
        if self.read + self.skipped.total() != self.lines:
            raise RuntimeError(f"the reader lost count of the lines: {self}")

    @property
    def summary(self) -> str:
        if not self.lines:
            return ""
        skipped = [counted(self.skipped[reason], f"{reason.value} line") for reason in Skip if self.skipped[reason]]
        summary = f"Of {counted(self.lines, 'line')}, read {self.read:,} and skipped {', '.join(skipped) or 'none'}."
        if self.first_nan:
            summary += f" Missing values and error cells count as NaN; the first is on line {self.first_nan:,}."
        return summary
