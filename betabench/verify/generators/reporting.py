"""Which of a generator's results are printed, and when."""

from collections import Counter
from collections.abc import Iterator

from betabench.model.shapes import show_shapes
from betabench.model.text import plain_error
from betabench.verify.generators.verification import FEWEST_TO_PASS, Verification
from betabench.verify.outcome import Checked, Status, detail_lines, summary_lines

_MOST_ALIKE = 3
"""So many failures that lead with the same test are shown in full."""
_SHAPES_A_LINE = 6


class Report:
    def __init__(self, verification: Verification, passes_too: bool) -> None:
        self._verification, self._passes_too = verification, passes_too
        self._tests_shown, self._errors_shown = Counter[str](), set[str]()
        self._held_back: list[Checked] = []

    def failure_lines(self, failed: Checked) -> list[str]:
        """The lines for a failure that has just been found; none if it is like those that were shown."""
        first = failed.failures[0]
        if self._tests_shown[first.test] >= _MOST_ALIKE or first.error in self._errors_shown:
            self._held_back.append(failed)
            return []
        self._tests_shown[first.test] += 1
        if first.is_error:
            self._errors_shown.add(first.error)
        return list(detail_lines([failed], False))

    def held_back_lines(self) -> list[str]:
        """A list of the shapes whose failures have not been shown yet."""
        held_back, self._held_back = self._held_back, []
        if not held_back:
            return []
        advice = (
            self._verification.generator.how_to_decline if any(each.failures[0].is_error for each in held_back) else ""
        )
        shapes = [show_shapes(each.shapes) for each in held_back]
        rows = [shapes[start : start + _SHAPES_A_LINE] for start in range(0, len(shapes), _SHAPES_A_LINE)]
        heading = f"  It failed in like ways at {len(shapes)} more. {advice}".rstrip()
        return [heading, *("    " + " ".join(row) for row in rows)]

    def _remarks(self, finished: list[Checked]) -> Iterator[str]:
        verification = self._verification
        unfailed = [each for each in finished if not each.failures]
        if fewer := [each.draws for each in unfailed if each.draws < verification.asked]:
            yield f"slow, so {len(fewer)} got fewer draws than {verification.asked:,} (at least {min(fewer):,})"
        if not all(each.enough for each in unfailed):
            yield f"a pass needs {FEWEST_TO_PASS:,}, which --size allows time for"
        if refused := verification.outside + sum(pair.refused for pair in verification.pairs):
            yield f"{refused} refused as outside its domain"
        if unfinished := verification.unfinished:
            why = "after it hung" if verification.gave_up else "when it was interrupted"
            if begun := [pair.checked.draws for pair in unfinished if pair.checked]:
                yield f"{len(begun)} unfinished {why}, with no failure in at least {min(begun):,} draws"
            if untried := len(unfinished) - len(begun):
                yield f"{untried} not tried {why}"
        if verification.generator.error:
            yield f"approximate: {plain_error(verification.generator.error)}"

    def closing_lines(self) -> Iterator[str]:
        """What has not been shown yet, and the summary. Passes are not listed where they would bury a failure."""
        verification = self._verification
        name, results = verification.generator.name, verification.results
        if not results:
            why = "it was interrupted" if verification.unfinished else "it declined every set of shapes"
            yield f"{name}: nothing was checked, since {why}"
            return
        yield from self.held_back_lines()
        finished = [pair.checked for pair in verification.pairs if pair.checked and not pair.looks]
        passes_too = self._passes_too and all(each.status is not Status.FAILED for each in results)
        yield from detail_lines([each for each in finished if not each.failures], passes_too)
        yield from summary_lines(name, results, list(self._remarks(finished)))
