"""Does my run reproduce the published one? For the front page, and for the terminal."""

from betabench.analyse.benches import VIEWS, Bench
from betabench.analyse.grid import paper_tables
from betabench.analyse.reproduction import Gap, Reproduction, View
from betabench.render.document import NO_VALUE, Block, Entry, Section, Table, Text, figure_text, listed
from betabench.render.links import Links, row_anchor
from betabench.store.runs import Run
from betabench.subjects.base import show_shapes

TITLE = "Does my run reproduce the published one?"
_MOST_GAPS = 5
_SETTINGS = {"r": "In R", "python": "In Python's interpreter", "compiled": "Compiled"}
_NOT_RECORDED = "not recorded"


def _runs(bench: Bench) -> list[Run]:
    return list(dict.fromkeys(run for study in paper_tables(bench) for run in study.runs))


def _set_up(bench: Bench) -> dict[str, str]:
    """Only the libraries that the paper's tables call count."""
    run, machine = _runs(bench)[0], bench.machine
    header, jumps = run.header, run.header.steadiness and run.header.steadiness.jumps
    facts = {"CPU": f"{machine.cpu} ({machine.core})", "system": machine.system, "CPU target": bench.cpu_target}
    facts |= {"kind of run": "quick" if header.quick else "full", "timing protocol": str(run.protocol)}
    facts["environment"] = header.environment.summary if header.environment else "not pinned"
    facts["an alternating jump"] = f"about {jumps.alternating:.0f} ns" if jumps else _NOT_RECORDED
    records = (each.record for study in paper_tables(bench) for series in study.series for each in series.results)
    called = {name for record in records if record.ok and record.depends for name in record.depends.libraries}
    return facts | {name: version for name, version in header.versions.items() if name.split()[0] in called}


def _edited(found: Reproduction) -> list[str]:
    ours, theirs = (
        {
            series.column.label + series.column.engine: (series.column.label, depends.code)
            for study in paper_tables(bench)
            for series in study.series
            for each in series.results
            if (depends := each.record.depends)
        }
        for bench in (found.here, found.published)
    )
    return list(dict.fromkeys(ours[key][0] for key in ours if theirs.get(key, ours[key]) != ours[key]))


def _differences(found: Reproduction) -> list[tuple[str, str, str]]:
    ours, theirs = _set_up(found.here), _set_up(found.published)
    both = [(name, ours.get(name, "none"), theirs.get(name, "none")) for name in ours | theirs]
    differences = [(name, here, there) for name, here, there in both if here != there]
    if ours["timing protocol"] == theirs["timing protocol"] and (edited := _edited(found)):
        differences.append(("code", f"differs for {listed(edited)}", "as published"))
    return differences


def _view_sentence(name: str, view: View) -> str:
    agreeing = len(view.verdicts) - len(view.differing)
    text = f"{_SETTINGS[name]}, {agreeing} of {len(view.verdicts)} verdicts agree"
    if rankings := view.rankings:
        text += f", and the winner is the same at {rankings.winners} of {rankings.rows} pairs of shapes"
        text += f" (a rule that times nothing gets {rankings.by_rule})"
    changes = (f' Claim {each.claim} is "{each.here}" here, and "{each.published}" there.' for each in view.differing)
    return f"{text}.{''.join(changes)}"


def _opening(found: Reproduction) -> list[str]:
    ours, theirs = (listed([run.name for run in _runs(bench)]) for bench in (found.here, found.published))
    texts = [f"This sets your run {ours} beside the published run {theirs}, of {found.published.machine.name}."]
    if "r" not in found.views:
        texts.append("The two did not both measure R, so the verdicts on the paper cannot be compared.")
    return texts + [_view_sentence(name, view) for name, view in found.views.items()]


def _gap_name(gap: Gap) -> str:
    return f"{gap.here.label} at {show_shapes(gap.here.shapes)}"


def reproduction_lines(found: Reproduction) -> list[str]:
    lines = _opening(found)
    for gap in found.gaps[:1]:
        lines.append(
            f"The cell that differs most is {_gap_name(gap)} ({VIEWS[gap.view]}), which takes {gap.relative:.2f} times "
            "as long as the rest of its view would suggest."
        )
    names = [name for name, _, _ in _differences(found)]
    lines.append(f"The set-ups differ in: {', '.join(names)}." if names else "The two set-ups are the same.")
    return [TITLE, *(f"  {line}" for line in lines)]


def _rankings_table(found: Reproduction) -> Table:
    rows = []
    for name, view in found.views.items():
        figures = [NO_VALUE] * 3
        if each := view.rankings:
            rho = NO_VALUE if each.correlation is None else Entry(f"{each.correlation:.2f}", each.correlation)
            figures = [Entry(f"{each.winners} of {each.rows}", each.winners), Entry(str(each.tied), each.tied), rho]
        rows.append([Entry(VIEWS[name]), *figures, Entry(f"{view.slowness:.2f}", view.slowness)])
    headings = ["view", "same winner", "tied with it", "rank correlation", "time ÷ published"]
    note = (
        "The ranks are of the paper's ten close rejection methods, within each pair of shapes, and the last two "
        "columns are medians. The rule that times nothing names the commonest published winner that takes the shapes."
    )
    return Table("reproduction-rankings", "How alike the rankings are", headings, rows, [note])


def _gaps_table(found: Reproduction, links: Links) -> Table:
    rows = []
    for gap in found.gaps[:_MOST_GAPS]:
        place = links.study(found.here, gap.here.study, row_anchor(gap.here.study, gap.view, gap.here.row))
        figures = (gap.here.result.per_variate * 1e9, gap.published.result.per_variate * 1e9, gap.relative)
        numbers = [Entry(figure_text(each), each) for each in figures]
        rows.append([Entry("", links=((_gap_name(gap), place),)), Entry(VIEWS[gap.view]), *numbers])
    headings = ["cell", "view", "ns here", "ns published", "ratio ÷ its view's"]
    note = "A faster machine moves every cell alike, so each ratio is divided by the median of its view."
    return Table("reproduction-cells", "The cells that differ most, one for each method", headings, rows, [note])


def reproduction_section(found: Reproduction, links: Links) -> Section:
    blocks: list[Block] = [Text(text) for text in _opening(found)]
    blocks += [table for table in (_rankings_table(found), _gaps_table(found, links)) if table.rows]
    if rows := [list(map(Entry, row)) for row in _differences(found)]:
        headings = ["what", "here", "published"]
        blocks.append(Table("reproduction-set-ups", "What differs between the set-ups", headings, rows, prose=True))
    else:
        blocks.append(Text("The two set-ups are the same."))
    return Section("reproduction", TITLE, blocks)
