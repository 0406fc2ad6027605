"""How well our times agree with the published ones."""

from betabench.analyse.benches import Bench
from betabench.analyse.grid import has_view, paper_tables
from betabench.analyse.replication import agreement, yardsticks
from betabench.analyse.replication.rules import CountingRule
from betabench.analyse.replication.yardsticks import Score
from betabench.model.engines import ENGINES, VIEWS
from betabench.papers import MAIN
from betabench.render import document
from betabench.render.document import Block, Entry, Figure, Section, Table
from betabench.render.pages.links import Links
from betabench.render.plots import scatter
from betabench.render.words import Words

say = Words("replication")

NO_R = say("no_r")


def measured_views(bench: Bench) -> dict[str, str]:
    return {engine: title for engine, title in VIEWS.items() if has_view(paper_tables(bench), engine)}


def _score_row(title: str, score: Score, orders: bool = True) -> list[object]:
    everywhere, contested = score.everywhere, score.contested
    return [
        title,
        document.count_entry(everywhere.winners, everywhere.rows),
        document.count_entry(contested.winners, contested.rows) if contested.rows else None,
        document.count_entry(everywhere.same_orderings, everywhere.orderings) if orders else None,
    ]


def _close_table(bench: Bench) -> list[Table]:
    if not (scores := yardsticks.view_scores(MAIN, bench)):
        return []
    rows = [_score_row(say("timed_row", view=VIEWS[view]), score) for view, score in scores.items()]
    for rule, score in yardsticks.rule_scores(MAIN, bench, next(iter(scores))).items():
        counts = isinstance(rule, CountingRule)
        rows.append(_score_row(say("counting_row" if counts else "naming_row", rule=rule.text), score, counts))
    close = document.listed([name.upper() for name in MAIN.close_methods])
    return [say.table("close-agreement", rows, close=close, contested=MAIN.contested_words)]


def agreement_sentences(bench: Bench) -> list[str]:
    """For the front page: the first view that was measured, beside the best rule of each kind."""
    if not (scores := yardsticks.view_scores(MAIN, bench)):
        return []
    view, ours = next(iter(scores.items()))
    ending = "" if ours.contested.rows else "_uncontested"
    fields = {"setting": ENGINES[view].setting, "contested": MAIN.contested_words}
    sentences, rules = [say("our_winners", score=ours, **fields)], yardsticks.rule_scores(MAIN, bench, view)
    if ours.contested.rows:
        sentences.append(say("contested", score=ours, **fields))
        if view != "compiled" and "compiled" in scores:
            sentences.append(say("compiled_winners", score=scores["compiled"]))
    if naming := [score for rule, score in rules.items() if not isinstance(rule, CountingRule)]:
        sentences.append(say(f"rule_winners{ending}", score=max(naming, key=lambda each: each.everywhere.winners)))
    if counting := [rule for rule in rules if isinstance(rule, CountingRule)]:
        best = max(counting, key=lambda rule: rules[rule].everywhere.same_orderings)
        text = best.text[:1].lower() + best.text[1:]
        sentences.append(say("orderings", ours=ours.everywhere, rule=text, theirs=rules[best].everywhere))
    return sentences


def _pooled_table(bench: Bench, links: Links) -> Table:
    rows, views = [], measured_views(bench)
    for index, study in enumerate(study for study in bench.studies.values() if study.layout.published):
        points = {engine: agreement.points(study, engine) for engine in views}
        if study.layout.measure in ("time", "iterations") and any(points.values()):
            name = document.link_entry(study.layout.title, links.study(bench, study), index)
            rows.append(
                [name, *(document.correlation_entry(agreement.correlation(found)) for found in points.values())]
            )
    pooled = [agreement.distinct_points(bench, engine) for engine in views]
    rows.append(
        [Entry(say("pooled_row")), *(document.correlation_entry(agreement.correlation(found)) for found in pooled)]
    )
    rows.append(
        [
            Entry(say("free_row")),
            *(document.correlation_entry(agreement.free_correlation(MAIN, found)) for found in pooled),
        ]
    )
    return say.table("agreement", rows, views.values())


def _speed_up_table(bench: Bench) -> list[Table]:
    found = sorted(agreement.speed_ups(MAIN, bench).items(), key=lambda each: each[1])
    return document.unless_empty(say.table("speed-ups", found))


def agreement_section(bench: Bench, links: Links) -> Section:
    blocks: list[Block] = [*_close_table(bench)]
    panels = {
        f"_{view}": scatter.against_published(title, points)
        for view, title in measured_views(bench).items()
        if links.has_plots(bench, "evidence") and (points := agreement.distinct_points(bench, view))
    }
    if panels:
        blocks.append(Figure("against-published", say("scatter_caption"), panels, narrow=True))
    blocks += [_pooled_table(bench, links), *_speed_up_table(bench)]
    blocks += document.unless_empty(say.table("interpreter", agreement.interpreter_cost(bench).items()))
    return say.section("published", blocks, say("agreement"))
