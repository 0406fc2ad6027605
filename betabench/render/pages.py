"""Which pages the report has."""

from betabench.analyse.benches import Bench
from betabench.render.document import Page
from betabench.render.studies import study_section

LEAD = "A replication of Almaraz Luengo and Gragera (2023), Mathematics 11(24), 4893, doi:10.3390/math11244893."


def all_pages(benches: list[Bench]) -> tuple[list[Page], list[tuple[str, str]]]:
    newest = max(benches, key=lambda bench: max((not run.header.quick, run.header.started) for run in bench.runs))
    pages = [
        Page(
            "index" if bench is newest else f"machine_{bench.slug}",
            f"Beta generators on {bench.label}",
            LEAD,
            [study_section(bench, study) for study in bench.studies.values()],
        )
        for bench in benches
    ]
    return pages, [(bench.label, page.name) for bench, page in zip(benches, pages, strict=True)]
