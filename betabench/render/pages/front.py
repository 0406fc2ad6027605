"""The front page: three answers, the claims with their sizes, and three pictures."""

from collections import Counter

from betabench.analyse import peers
from betabench.analyse.benches import Bench, Study
from betabench.analyse.replication import agreement, winners
from betabench.analyse.views import view_groups
from betabench.model.engines import VIEWS
from betabench.papers import MAIN
from betabench.render import document
from betabench.render.document import NO_VALUE, Block, Entry, Figure, Section, Text
from betabench.render.pages.links import Links, studies_on
from betabench.render.pages.replication import measured_views
from betabench.render.plots import maps, scatter
from betabench.render.words import Words
from betabench.subjects import catalogue
from betabench.subjects.catalogue import facts_of

say = Words("front")

_FEW_PAIRS = 10
"""So few make no map."""
WINNERS_CAPTION = say("winners_caption")


def _described(bench: Bench, label: str) -> str:
    known = (method for method, own in bench.labels.items() if own == label and method in catalogue.names())
    return label + "".join(f" ({facts_of(method).summary.removeprefix(f'{label}: ')})" for method in known)


def choosing_answer(bench: Bench) -> Section:
    texts = []
    if gains := peers.headlines(bench):
        (ratio, size), *rest = [(document.figure_text(gain.mean.value, 2), gain.size) for gain in gains]
        sizes = [say("first_gain", ratio=ratio, size=size)]
        sizes += [say("further_gain", ratio=ratio, size=size) for ratio, size in rest]
        texts.append(say("default_gains", sizes=document.listed(sizes)))
    if losses := peers.losses(bench):
        texts.append(say("losses", losses=document.listed(list(losses)), values=max(losses.values())))
    if best := winners.all_winners(bench):
        leaders = document.listed(
            [f"{_described(bench, label)} at {n}" for label, n in winners.wins(best).most_common(2)]
        )
        texts.append(say("leaders", leaders=leaders, count=len(best)))
    texts.append(say("recommend"))
    return say.section("which", list(map(Text, texts)))


def _usual_winner(study: Study, view: str) -> Entry:
    if study.layout.measure != "time":
        return Entry(say("counts_of_trials"), mark="absent")
    wins = winners.row_wins(study.view(view)) if any(view in group for group in view_groups(study)) else Counter()
    return next(
        (Entry(say("usual_winner", label=label, n=n, total=wins.total())) for label, n in wins.most_common(1)), NO_VALUE
    )


def tables_in_brief(bench: Bench, links: Links) -> Section:
    views = measured_views(bench)
    rows = [
        [document.link_entry(study.layout.title, links.study(bench, study), place)]
        + [_usual_winner(study, view) for view in views]
        for place, study in enumerate(studies_on(bench, "tables"))
    ]
    return say.section("tables", [say.table("tables-in-brief", rows, views.values())])


def _winners_figure(bench: Bench) -> list[Block]:
    views = dict.fromkeys([next(iter(measured_views(bench))), "compiled"])
    ours = {
        f"_{view}": (f"Here: {VIEWS[view]}", found)
        for view in views
        if (found := winners.coded_winners(MAIN, bench, view))
    }
    if not ours:
        return []
    panels = maps.winners_maps({"_printed": (say("printed_map"), winners.printed_winners(MAIN, bench))} | ours)
    alt = say("winners_alt", size=MAIN.size)
    caption = say("winners_reading", alt=alt)
    return [Figure("winners", f"{caption} {WINNERS_CAPTION}", panels, narrow=True, alt=alt)]


def _lead_figure(bench: Bench) -> list[Block]:
    ratios = {gain.size: gain.by_shapes for gain in reversed(peers.headlines(bench)) if len(gain.pairs) > _FEW_PAIRS}
    greatest = max((ratio for each in ratios.values() for ratio in each.values()), default=1.0)
    panels = {f"_{size}": maps.ratio_map(say("lead_map", size=size), each, greatest) for size, each in ratios.items()}
    alt = say("lead_alt")
    return [Figure("lead", say("lead_reading", alt=alt), panels, narrow=True, alt=alt)] if panels else []


def _agreement_figure(bench: Bench) -> list[Block]:
    view = next(iter(measured_views(bench)))
    if not (points := agreement.distinct_points(bench, view)):
        return []
    alt = say("agreement_alt")
    svg = scatter.against_published(VIEWS[view], points)
    return [Figure("agreement", say("agreement_reading", alt=alt), {"": svg}, narrow=True, alt=alt)]


def pictures(bench: Bench) -> Section:
    return say.section("pictures", _winners_figure(bench) + _agreement_figure(bench) + _lead_figure(bench))
