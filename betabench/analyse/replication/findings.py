"""One machine's verdicts, and which of them depend on the machine or on whose implementation is timed."""

from dataclasses import dataclass

from betabench.analyse.benches import Bench
from betabench.analyse.grid import has_view, paper_tables
from betabench.analyse.replication import verdicts
from betabench.analyse.replication.paper import MainStudy
from betabench.analyse.replication.verdicts import Outcome, Verdict


def on_each_machine(paper: MainStudy, benches: list[Bench], view: str) -> dict[str, list[Outcome]]:
    """Of the real machines that have the view, by their titles."""
    return {
        bench.title: verdicts.outcomes(paper, bench, view)
        for bench in benches
        if bench.cpu_target == "native" and not bench.machine.emulator
        if (tables := paper_tables(bench)) and has_view(tables, view)
    }


@dataclass(frozen=True)
class Twin:
    """A comparison again, with the implementation that the paper ran."""

    ours: Outcome
    original: Outcome
    machine: str
    """Where the original was timed."""


@dataclass(frozen=True)
class Findings:
    paper: MainStudy
    bench: Bench
    view: str
    others: dict[str, list[Outcome]]
    """By the titles of the other machines."""

    @property
    def outcomes(self) -> list[Outcome]:
        return verdicts.counted(verdicts.outcomes(self.paper, self.bench, self.view))

    def having(self, verdict: Verdict) -> list[Outcome]:
        return [each for each in self.outcomes if each.verdict is verdict]

    def elsewhere(self, name: str) -> list[Outcome]:
        return [each for outcomes in self.others.values() for each in outcomes if each.id == name]

    @property
    def lead(self) -> Outcome | None:
        failing = (each for each in self.outcomes if Verdict.REPLICATES not in each.spans)
        return next((each for each in failing if each.id == self.paper.lead), None)

    def advice_that_replicates(self) -> dict[str, tuple[str, ...]]:
        good = {each.id for each in self.having(Verdict.REPLICATES)}
        return {text: ids for text, ids in self.paper.recommendations.items() if good.issuperset(ids)}

    @property
    def short_of_their_factor(self) -> list[Outcome]:
        """They replicate, but at some pairs not by the factor that the paper names."""
        return [each for each in self.having(Verdict.REPLICATES) if each.comparison.at_least > 1 and each.exceptions]

    @property
    def machine_dependent(self) -> list[Outcome]:
        return [each for each in self.outcomes if verdicts.differ([each, *self.elsewhere(each.id)])]

    @property
    def twins(self) -> list[Twin]:
        """From this machine if it has them, and otherwise from the first that does."""
        machines = {self.bench.title: verdicts.outcomes(self.paper, self.bench, self.view)} | self.others
        originals = [(each, title) for title, outcomes in machines.items() for each in outcomes]
        found = []
        for ours in self.outcomes:
            twins = (Twin(ours, each, title) for each, title in originals if each.comparison.repeats is ours.comparison)
            if twin := next(twins, None):
                found.append(twin)
        return found

    @property
    def implementation_dependent(self) -> list[Twin]:
        return [twin for twin in self.twins if verdicts.differ([twin.ours, twin.original])]


def findings(paper: MainStudy, bench: Bench, benches: list[Bench]) -> Findings:
    """In the paper's own view if the bench has it, and otherwise in the nearest."""
    view = next(view for view in (paper.own_view, *paper.views) if has_view(paper_tables(bench), view))
    others = on_each_machine(paper, [each for each in benches if each is not bench], view)
    return Findings(paper, bench, view, others)
