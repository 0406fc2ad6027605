"""The names of pages and of places on them."""

from dataclasses import dataclass

from betabench.analyse.benches import Bench, Study
from betabench.store.files import slug


def is_further(study: Study) -> bool:
    return not (study.layout.own or study.layout.name.startswith("table"))


def row_anchor(study: Study, view: str, row: int) -> str:
    return f"{slug(study.layout.name)}_{view if study.layout.measure == 'time' else 'values'}_{row}"


@dataclass(frozen=True)
class Links:
    leading: Bench
    """The bench that the front page shows."""

    def main(self, bench: Bench) -> str:
        return "index" if bench is self.leading else f"machine_{bench.slug}"

    def further(self, bench: Bench) -> str:
        return f"studies_{bench.slug}"

    def own(self, bench: Bench, study: Study) -> str:
        return f"experiment_{slug(study.layout.name)}" + f"_{bench.slug}" * (bench is not self.leading)

    def study(self, bench: Bench, study: Study, anchor: str = "") -> str:
        page = self.further(bench) if is_further(study) else self.main(bench)
        page = self.own(bench, study) if study.layout.own else page
        return f"{page}.html#{anchor or slug(study.layout.name)}"
