"""A progress bar with the time left; plain lines when the output is not a terminal."""

import datetime
import time

from rich import progress
from rich.console import Console


class Progress:
    def __init__(self, stage: str, total: float) -> None:
        self._stage, self._total, self._done = stage, total, 0.0
        self._started = self._shown = time.monotonic()
        self._console = Console(stderr=True)
        columns = ("{task.description}", progress.BarColumn(), progress.TaskProgressColumn(), "{task.fields[left]}")
        # No refresh thread: nothing should run beside a timing worker.
        self._bar = progress.Progress(
            *columns, console=self._console, auto_refresh=False, disable=not self._console.is_terminal or not total
        )
        self._task = self._bar.add_task(stage, total=total, left="")

    def __enter__(self) -> "Progress":
        self._bar.start()
        return self

    def __exit__(self, *error: object) -> None:
        if not self._bar.disable:
            self._bar.stop()

    def advance(self, amount: float = 1.0) -> None:
        self._done += amount
        now = time.monotonic()
        seconds = max(0.0, (now - self._started) * (self._total / self._done - 1))
        left = f"{datetime.timedelta(seconds=round(seconds))} left"
        self._bar.update(self._task, completed=self._done, left=left)
        if self._console.is_terminal and now - self._shown > 0.2:
            self._shown = now
            self._bar.refresh()
        elif now - self._shown > 10:
            self._shown = now
            self._console.print(f"{self._stage}: {self._done / self._total:.0%}, {left}", highlight=False)
