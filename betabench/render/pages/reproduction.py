"""Does my run reproduce the published one? For the front page, and for the terminal."""

from betabench.analyse.benches import Bench
from betabench.analyse.grid import paper_tables
from betabench.analyse.replication.reproduction import Gap, Reproduction, View
from betabench.machine.fingerprint import PYTHON_BUILD
from betabench.model.engines import ENGINES, VIEWS
from betabench.model.shapes import show_shapes
from betabench.papers import MAIN
from betabench.render import document
from betabench.render.document import Block, Entry, Section, Table, Text
from betabench.render.pages.links import Links, row_anchor
from betabench.render.words import Words
from betabench.store.runs import Run

say = Words("reproduction")

TITLE = say("title")
_MOST_GAPS = 5


def _runs(bench: Bench) -> list[Run]:
    return list(dict.fromkeys(run for study in paper_tables(bench) for run in study.runs))


def _set_up(bench: Bench) -> dict[str, str]:
    """Only the libraries that the paper's tables call count."""
    run, machine = _runs(bench)[0], bench.machine
    header, jumps = run.header, run.header.steadiness and run.header.steadiness.jumps
    facts = {
        "CPU": f"{machine.cpu} ({machine.core})",
        say("system"): machine.system,
        say("cpu_target"): bench.cpu_target,
    }
    facts |= {say("kind_of_run"): say("quick" if header.quick else "full"), say("timing_protocol"): str(run.protocol)}
    facts[say("environment")] = header.environment.summary if header.environment else say("not_pinned")
    facts[say("jump_cost")] = say("about_ns", jumps=jumps) if jumps else say("not_recorded")
    records = (each.record for study in paper_tables(bench) for series in study.series for each in series.results)
    called = {name for record in records if record.ok and record.depends for name in record.depends.libraries}
    return facts | {name: version for name, version in header.versions.items() if name in {*called, PYTHON_BUILD}}


def _edited(found: Reproduction) -> list[str]:
    ours, theirs = (
        {
            series.column.label + series.column.engine: (series.column.label, depends.suite or depends.code)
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
    both = [(name, ours.get(name, say("none")), theirs.get(name, say("none"))) for name in ours | theirs]
    differences = [(name, here, there) for name, here, there in both if here != there]
    if ours[say("timing_protocol")] == theirs[say("timing_protocol")] and (edited := _edited(found)):
        differences.append((say("code"), say("differs_for", edited=document.listed(edited)), say("as_published")))
    return differences


def _view_sentence(name: str, view: View) -> str:
    agreeing = len(view.verdicts) - len(view.differing)
    text = say("verdicts_agree", setting=ENGINES[name].setting, agreeing=agreeing, count=len(view.verdicts))
    if rankings := view.rankings:
        text += say("same_winner", rankings=rankings)
    changes = (say("verdict_differs", each=each) for each in view.differing)
    return f"{text}.{''.join(changes)}"


def _opening(found: Reproduction) -> list[str]:
    ours, theirs = (document.listed([run.name for run in _runs(bench)]) for bench in (found.here, found.published))
    texts = [say("opening", ours=ours, theirs=theirs, found=found)]
    if MAIN.own_view not in found.views:
        texts.append(say("no_shared_view"))
    return texts + [_view_sentence(name, view) for name, view in found.views.items()]


def _gap_name(gap: Gap) -> str:
    return say("gap_name", label=gap.here.label, shapes=show_shapes(gap.here.shapes))


def reproduction_lines(found: Reproduction) -> list[str]:
    lines = _opening(found)
    for gap in found.gaps[:1]:
        lines.append(say("largest_gap", gap_name=_gap_name(gap), view=VIEWS[gap.view], gap=gap))
    names = [name for name, _, _ in _differences(found)]
    lines.append(say("the_set_ups_differ_in", names=", ".join(names)) if names else say("same_set_up"))
    return [TITLE, *(f"  {line}" for line in lines)]


def _rankings_table(found: Reproduction) -> Table:
    rows = []
    for name, view in found.views.items():
        figures: list[object] = [None] * 4
        if each := view.rankings:
            figures = [
                document.count_entry(each.winners, each.rows),
                each.tied,
                each.by_rule,
                document.count_entry(each.same_orderings, each.orderings),
            ]
        rows.append([VIEWS[name], *figures, Entry(f"{view.slowness:.2f}", view.slowness)])
    return say.table("reproduction-rankings", rows)


def _gaps_table(found: Reproduction, links: Links) -> Table:
    rows = []
    for gap in found.gaps[:_MOST_GAPS]:
        place = links.study(found.here, gap.here.study, row_anchor(gap.here.study, gap.view, gap.here.row))
        figures = (gap.here.result.per_variate * 1e9, gap.published.result.per_variate * 1e9, gap.relative)
        rows.append([document.link_entry(_gap_name(gap), place), VIEWS[gap.view], *figures])
    return say.table("reproduction-cells", rows)


def reproduction_section(found: Reproduction, links: Links) -> Section:
    blocks: list[Block] = [Text(text) for text in _opening(found)]
    blocks += document.unless_empty(_rankings_table(found), _gaps_table(found, links))
    if rows := _differences(found):
        blocks.append(say.table("reproduction-set-ups", rows))
    else:
        blocks.append(Text(say("same_set_up")))
    return Section("reproduction", TITLE, blocks)
