"""The names of pages and of places on them."""

from dataclasses import dataclass

from betabench.analyse.benches import Bench, Study
from betabench.analyse.grid import paper_tables
from betabench.analyse.views import view_groups
from betabench.render.words import Words
from betabench.store.files import slug

TOPICS = Words("links").mapping("topics")
_BRIEF_TOPICS = ("index", "evidence", "peers")


def topic(study: Study) -> str:
    """The page that shows it."""
    return "own" if study.layout.own else study.declared.page


def studies_on(bench: Bench, page: str) -> list[Study]:
    return [study for study in bench.studies.values() if topic(study) == page]


def row_anchor(study: Study, view: str, row: int) -> str:
    if study.layout.measure != "time":
        return f"{slug(study.layout.name)}_values_{row}"
    shown = next((group[-1] for group in view_groups(study) if view in group), "compiled")
    return f"{slug(study.layout.name)}_{shown}_{row}"


@dataclass(frozen=True)
class Links:
    leading: Bench
    """The bench that the front page shows."""
    brief: bool = False
    """Whether the report is kept small enough to be committed."""

    def has_page(self, bench: Bench, topic: str) -> bool:
        if not self.brief or bench is self.leading:
            return True
        return self.in_full(bench) and topic in _BRIEF_TOPICS

    def has_plots(self, bench: Bench, topic: str) -> bool:
        """Beyond those of its findings."""
        return bench is self.leading and not (self.brief and topic in ("parts", "studies"))

    def in_full(self, bench: Bench) -> bool:
        """Whether it has a page for each topic. An instruction set, an emulator or a small run has one for all."""
        real = bench.cpu_target == "native" and not bench.machine.emulator
        return bench is self.leading or (real and bool(paper_tables(bench)))

    def page(self, bench: Bench, topic: str = "index") -> str:
        if bench is self.leading:
            return topic
        return f"{topic if topic != 'index' and self.in_full(bench) else 'machine'}_{bench.slug}"

    def to(self, bench: Bench, topic: str, anchor: str = "") -> str:
        """Empty if the report lacks that page."""
        if not self.has_page(bench, topic):
            return ""
        return f"{self.page(bench, topic)}.html" + (f"#{anchor}" if anchor else "")

    def own(self, bench: Bench, study: Study) -> str:
        return f"experiment_{slug(study.layout.name)}" + (f"_{bench.slug}" if bench is not self.leading else "")

    def study(self, bench: Bench, study: Study, anchor: str = "") -> str:
        anchor = anchor or slug(study.layout.name)
        return f"{self.own(bench, study)}.html#{anchor}" if study.layout.own else self.to(bench, topic(study), anchor)
