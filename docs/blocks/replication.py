"""The verdicts on the main study."""

import itertools
from collections import Counter

from betabench.analyse.benches import bench_of
from betabench.analyse.grid import completeness, has_view, paper_tables
from betabench.analyse.replication import verdicts
from betabench.analyse.replication.findings import findings
from betabench.analyse.replication.verdicts import Verdict
from betabench.model.engines import VIEWS
from betabench.papers import MAIN
from betabench.render.pages import findings as sentences
from betabench.render.pages.machines.factors import language_and_cpu_sentences
from betabench.render.pages.replication import agreement_sentences
from blocks import markdown, published


def in_brief() -> str:
    """In the words of the report's front page."""
    machines = sorted(published.machines(), key=lambda bench: bench.machine.name)
    found = findings(MAIN, max(machines, key=completeness), machines)
    paragraphs = [
        sentences.what_replicates(found),
        sentences.what_does_not(found),
        sentences.what_we_could_not_tell(found),
        agreement_sentences(found.bench),
        language_and_cpu_sentences(machines),
    ]
    return "".join(f"- **{first}** {' '.join(rest)}\n" for first, *rest in filter(None, paragraphs))


def on_each_machine() -> str:
    rows = []
    for (view, title), bench in itertools.product(VIEWS.items(), published.machines()):
        if paper_tables(bench) and has_view(paper_tables(bench), view):
            counts = Counter(each.verdict for each in verdicts.counted(verdicts.outcomes(MAIN, bench, view)))
            rows.append([title, bench.title, *(str(counts[verdict]) for verdict in Verdict)])
    return markdown.table(["view", "machine", *Verdict], rows, words=2)


def between_runs() -> str:
    rows = []
    for machine in published.machines():
        protocol = paper_tables(machine)[0].runs[0].protocol if paper_tables(machine) else None
        benches = [bench_of([run]) for run in published.native_runs(machine) if run.protocol == protocol]
        benches = [bench for bench in benches if paper_tables(bench)]
        if len(benches) < 2:
            continue
        found = [
            list(outcomes.values())
            for view in VIEWS
            for outcomes in verdicts.by_comparison(
                {bench.runs[0].name: verdicts.counted(verdicts.outcomes(MAIN, bench, view)) for bench in benches}
            ).values()
        ]
        differing = sum(map(verdicts.differ, found))
        same = sum(len({each.verdict for each in outcomes}) == 1 for outcomes in found)
        counts = len(benches), len(found), same, len(found) - same - differing, differing
        rows.append([machine.title, *map(str, counts)])
    if not rows:
        return markdown.paragraph("No machine has yet published two runs of the paper's tables.")
    return markdown.table(["machine", "runs", "verdicts", "the same", "borderline in some", "different"], rows, words=1)
