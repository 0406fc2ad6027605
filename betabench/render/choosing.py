"""The sections on which method to use."""

from collections import Counter

import betadraw
from betabench.analyse import peers, ranking
from betabench.analyse.benches import Bench, Study
from betabench.analyse.grid import PAPER_SIZE, Grid, cell_grid, paper_tables
from betabench.render import findings_plots, study_plots
from betabench.render.document import (
    NO_VALUE,
    Block,
    Entry,
    Figure,
    Section,
    Table,
    Text,
    estimate_entry,
    figure_text,
    ratio_text,
)
from betabench.render.links import Links
from betabench.render.provenance import provenance

_PEERS = {"numpy": "NumPy", "randompack": "randompack", "mkl": "MKL", "r": "R", "pinv": "NINIGL"}


def _only(grid: Grid, engines: tuple[str, ...], with_auto: bool = False) -> Grid:
    """Rows of the library's own methods that have a choice between them."""
    methods = betadraw.methods().keys() - (set() if with_auto else {"auto"})
    rows = {
        shapes: {name: each for name, each in row.items() if name in methods and each.result.cell.engine in engines}
        for shapes, row in grid.items()
    }
    return {shapes: row for shapes, row in rows.items() if sum(each.result.ok for each in row.values()) > 1}


def _grids(bench: Bench) -> dict[str, Grid]:
    wide = [study for name in ("methods-grid", "peers-small") if (study := bench.studies.get(name))]
    studies = [study for study in wide + paper_tables(bench) if study.layout.full_size == (PAPER_SIZE,)]
    studies = [study for study in studies if study.quick == studies[0].quick]
    compiled, both = cell_grid(studies, "compiled"), ("compiled", "library")
    grids = {
        "Every method of the library": _only(compiled, both, with_auto=True)
        if any("auto" in row for row in compiled.values())
        else {},
        "Without auto": _only(compiled, both),
        "Hand-written, compiled": _only(compiled, ("compiled",)),
        "Hand-written, in Python's interpreter": _only(cell_grid(paper_tables(bench), "python"), ("python",)),
    }
    return {title: grid for title, grid in grids.items() if grid}


def _wins(grid: Grid) -> Counter[str]:
    return Counter(
        best.cell.method for row in grid.values() if (best := ranking.fastest(each.result for each in row.values()))
    )


def _gain_entry(studies: list[Study], peer: str) -> Entry:
    if (gain := peers.gain(studies, peer)) is None:
        return NO_VALUE
    return estimate_entry(gain.mean, suffix=f"×, least {figure_text(gain.least, 2)}×")


def _headline(bench: Bench, links: Links) -> list[Block]:
    rows = []
    for text, studies in peers.workloads(bench).items():
        size, count = studies[0].layout.rows[0][1], sum(len(study.layout.rows) for study in studies)
        name = Entry(text, links=((f"{count} cases of {size:,}", links.study(bench, studies[0])),))
        time = peers.nanoseconds(studies) or 0.0
        rows.append([name, Entry(figure_text(time), time), *(_gain_entry(studies, peer) for peer in _PEERS)])
    headings = ["work", "auto, ns", *_PEERS.values()]
    note = (
        "Geometric means with 95% intervals, and the least at any one case; one thread, with set-up and allocation. "
        "Above 1, auto is the faster. On an AMD CPU, MKL runs its generic kernels and not those tuned for Intel's."
    )
    blocks: list[Block] = (
        [Table("headline", "How many times faster auto is", headings, rows, provenance(bench), [note])] if rows else []
    )
    if study := bench.studies.get("peers-bits"):
        algorithm, bits = peers.gain([study], "numpy", "auto-pcg64"), peers.gain([study], "auto-pcg64")
        if algorithm and bits:
            text = (
                f"Of auto's gain over NumPy at fixed shapes, {ratio_text(algorithm.mean)} is the algorithm, on NumPy's "
                f"own PCG64 words, and {ratio_text(bits.mean)} is the bit source."
            )
            if words := peers.gain([study], "auto", "words-xoshiro"):
                text += f" At (1, 1) it costs {ratio_text(words.mean)} as much as its raw words."
            blocks.append(Text(text, (("The cells", links.study(bench, study)),)))
    if (study := bench.studies.get("peers-workers")) and (gain := peers.gain([study], "auto", "auto-2-workers")):
        blocks.append(
            Text(
                f"Two threads are {ratio_text(gain.mean)} as fast as one.", (("The cells", links.study(bench, study)),)
            )
        )
    return blocks


def choosing_section(bench: Bench, links: Links) -> Section:
    blocks = _headline(bench, links)
    if grids := _grids(bench):
        caption = (
            "The fastest verified method at the paper's sample size, set-up included. "
            "= marks a tie with another, and ~ an approximate method."
        )
        blocks.append(Figure("fastest", caption, findings_plots.winners(grids), provenance(bench)))
    if (study := bench.studies.get("peers-sweep")) and (
        svg := study_plots.against_size(study, study.view("compiled"), "ns a variate")
    ):
        blocks.append(
            Figure("by-size", "Time against sample size, set-up included.", svg, provenance(bench, study.runs))
        )
    return Section("choosing", "The fastest method", blocks, "Fastest")


def choosing_answer(bench: Bench) -> Section:
    grids, blocks = _grids(bench), list[Block]()
    if grid := grids.get("Every method of the library"):
        method, count = _wins(grid).most_common(1)[0]
        where = f"at {count} of {len(grid)} pairs"
        blocks.append(Text(f"{method}: at the paper's sample size it is this library's fastest method {where}."))
    if (studies := peers.workloads(bench).get("fixed shapes")) and (gain := peers.gain(studies, "numpy")):
        size = studies[0].layout.rows[0][1]
        blocks.append(Text(f"At {size:,} draws, auto is {ratio_text(gain.mean)} as fast as NumPy."))
    if grid := grids.get("Hand-written, compiled"):
        leaders = ", ".join(f"{method} ({count})" for method, count in _wins(grid).most_common(4))
        blocks.append(
            Text(f"Among published algorithms, compiled, the most pairs go to {leaders}.", (("The map", "#fastest"),))
        )
    blocks.append(Text("For your own shapes and size: betabench recommend A B --size N."))
    return Section("which", "Which method should I use?", blocks)
