"""The front page: four answers, the whole replication in one plot, and two sets of maps."""

from collections import Counter

from betabench.analyse import peers
from betabench.analyse.benches import Bench, Study
from betabench.analyse.replication import verdicts, winners
from betabench.analyse.replication.findings import Findings
from betabench.analyse.replication.verdicts import Verdict
from betabench.analyse.views import view_groups
from betabench.model.engines import VIEWS
from betabench.papers import MAIN, OTHERS
from betabench.render import document
from betabench.render.document import NO_VALUE, Block, Entry, Figure, Section, Text
from betabench.render.pages import findings
from betabench.render.pages.claims import reference_text
from betabench.render.pages.links import Links, studies_on
from betabench.render.pages.replication import measured_views
from betabench.render.plots import maps
from betabench.render.words import Words

say = Words("front")

_FEW_PAIRS = 10
"""So few make no map."""
WINNERS_CAPTION = say("winners_caption")


def _choosing(bench: Bench) -> list[str]:
    texts = []
    for gain in peers.headlines(bench):
        ratio, least = (document.figure_text(each, 2) for each in (gain.mean.value, gain.least))
        texts.append(say("gain", gain=gain, ratio=ratio, least=least, n=len(gain.pairs)))
    if texts:
        texts += [text.format(document.figure_text(gain.mean.value, 2)) for text, gain in peers.caveats(bench)]
    texts = [say("use_the_default"), " ".join(texts)] if texts else []
    if losses := peers.losses(bench):
        texts.append(say("losses", libraries=document.listed(list(losses)), size=max(losses.values())))
    elif texts:
        texts.append(say("untimed_calls"))
    own = verdicts.outcomes(MAIN, bench, MAIN.own_view)
    effects = {
        each.id: document.figure_text(each.effect.value, 2) for each in own if each.verdict is Verdict.REPLICATES
    }
    if next(iter(MAIN.advice)) in effects:  # the later sentences lean on the first
        texts.append(
            " ".join(text.format(effect=effects[name]) for name, text in MAIN.advice.items() if name in effects)
        )
    if best := winners.all_winners(bench):
        leaders = [say("leader", label=label, count=count) for label, count in winners.wins(best).most_common(2)]
        texts.append(say("leaders", leaders=document.listed(leaders), count=len(best)))
    return [*texts, say("recommend")]


def answers(found: Findings) -> list[Section]:
    boxes = {"replicates": [say("tables_not_measured")]}
    if found.outcomes:
        boxes = {
            "replicates": findings.what_replicates(found),
            "does-not": findings.what_does_not(found),
            "unsure": findings.what_we_could_not_tell(found),
        }
    boxes["which"] = _choosing(found.bench)
    return [say.section(name, list(map(Text, texts))) for name, texts in boxes.items() if texts]


def at_a_glance(found: Findings, links: Links) -> Section:
    evidence = ((say("see_the_figures"), links.to(found.bench, "evidence", "verdicts")),)
    blocks: list[Block] = [findings.at_a_glance(found), Text(MAIN.words["methods"], evidence)] if found.outcomes else []
    return say.section("glance", blocks)


def other_papers(benches: list[Bench], links: Links) -> Section:
    """Each from the first of the benches that has measured it."""
    blocks = []
    for paper in OTHERS:
        if found := findings.of_another_paper(paper, [bench for bench in benches if not bench.for_reference]):
            bench, text = found
            target = links.to(bench, "studies", paper.id)
            blocks.append(Text(text, ((say("see_the_verdicts"), target),) if target else ()))
    return say.section("other-papers", blocks)


def references() -> Section:
    return say.section("references", [reference_text(MAIN)])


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


def rankings(bench: Bench, paragraphs: list[list[str]]) -> Section:
    return say.section("rankings", [*(Text(" ".join(each)) for each in paragraphs if each), *_winners_figure(bench)])


def lead_over_the_usual(bench: Bench) -> Section:
    return say.section("lead", _lead_figure(bench))
