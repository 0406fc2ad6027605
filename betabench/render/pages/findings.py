"""The replication in sentences and in one picture, for the front page and the README."""

import math
from collections import Counter

from betabench.analyse.benches import Bench
from betabench.analyse.replication import verdicts
from betabench.analyse.replication.findings import Findings
from betabench.analyse.replication.paper import Paper
from betabench.analyse.replication.styles import styled_outcomes
from betabench.analyse.replication.verdicts import Outcome, Verdict
from betabench.model.engines import ENGINES
from betabench.render.document import Figure, figure_text, interval_text, listed
from betabench.render.pages.replication import NO_R
from betabench.render.pages.styles import causes_in_brief, style_dependent
from betabench.render.plots.forest import Line, forest
from betabench.render.words import Words

say = Words("findings")


def _ids(outcomes: list[Outcome]) -> str:
    return listed([each.id for each in outcomes])


def _printed(outcome: Outcome) -> str:
    return figure_text(outcome.printed or 1)


def what_replicates(found: Findings) -> list[str]:
    count, setting = len(found.having(Verdict.REPLICATES)), ENGINES[found.view].setting
    advice = [say("advice_item", text=text, ids=", ".join(ids)) for text, ids in found.advice_that_replicates().items()]
    texts = [say("advice_tally", setting=setting, count=len(advice), total=len(found.paper.recommendations))]
    if found.view != found.paper.own_view:
        texts.append(NO_R)
    if advice:
        texts.append(say("advice", advice="; ".join(advice)))
    tally = say("tally", count=count, total=len(found.outcomes), machine=found.bench.title)
    if smaller := found.having(Verdict.SMALLER):
        tally += " " + say("smaller", count=len(smaller), ids=_ids(smaller))
    texts.append(tally)
    factors = [say("factor", each=each, true=each.pairs - len(each.exceptions)) for each in found.short_of_their_factor]
    return [*texts, say("short_of_factor", factors=listed(factors))] if factors else texts


def _lead(found: Findings, lead: Outcome) -> list[str]:
    ours = f"{figure_text(lead.effect.value)} ({interval_text(lead.effect)})"
    figures = [say("lead_figures", lead=lead, printed=_printed(lead), ours=ours)]
    compiled = {each.id: each for each in verdicts.outcomes(found.paper, found.bench, "compiled")}
    for each in verdicts.outcomes(found.paper, found.bench, found.view):
        if each.comparison.inferred:
            figures.append(say("inferred", each=each, printed=_printed(each), ours=figure_text(each.effect.value)))
            if others := sorted(other.effect.value for other in found.elsewhere(each.id)):
                span = " to ".join(dict.fromkeys(map(figure_text, (others[0], others[-1]))))
                figures[-1] += say("inferred_elsewhere", span=span)
            if found.view != "compiled" and each.id in compiled:
                figures[-1] += say("inferred_compiled", effect=figure_text(compiled[each.id].effect.value))
            figures[-1] += "."
    opening = say("lead", advice=found.paper.words["lead"], verdict=lead.verdict)
    return list(filter(None, [opening, " ".join(figures), causes_in_brief(found.bench)]))


def _failure(found: Findings, outcome: Outcome) -> str:
    """With whatever is known to rescue it."""
    rescues = [
        twin.original.comparison.needs
        for twin in found.twins
        if twin.ours is outcome and twin.original.verdict is Verdict.REPLICATES
    ]
    if found.view == found.paper.own_view:
        for style, outcomes in styled_outcomes(found.paper, found.bench).items():
            if any(each.id == outcome.id and each.verdict is Verdict.REPLICATES for each in outcomes):
                rescues.append(f"“{style}”")
    return say("rescued" if rescues else "failure", each=outcome, rescues=" or ".join(rescues))


def what_does_not(found: Findings) -> list[str]:
    texts = _lead(found, found.lead) if found.lead else []
    for key, verdict in (("reversed", Verdict.REVERSED), ("no_difference", Verdict.NO_DIFFERENCE)):
        if others := [each for each in found.having(verdict) if each is not found.lead]:
            texts.append(say(key, statements="; ".join(_failure(found, each) for each in others)))
    return [*texts, found.paper.words["caveat"]] if texts else [say("none_fails")]


def what_we_could_not_tell(found: Findings) -> list[str]:
    texts = []
    if twins := found.implementation_dependent:
        largest = max(twins, key=lambda twin: abs(math.log(twin.ours.effect.value / twin.original.effect.value)))
        ours, theirs = (figure_text(each.effect.value) for each in (largest.ours, largest.original))
        texts.append(say("implementation", ids=_ids([twin.ours for twin in twins])))
        texts.append(
            say("implementation_figures", twin=largest, ours=ours, theirs=theirs, printed=_printed(largest.ours))
        )
    elif not found.twins:
        repeated = {each.repeats for each in found.paper.comparisons.values()}
        if ours_only := [each for each in found.outcomes if each.comparison in repeated]:
            texts.append(say("implementation_untried", ids=_ids(ours_only)))
    if dependent := found.machine_dependent:
        texts.append(say("machines", ids=_ids(dependent), machines=listed(list(found.others))))
    if found.view == found.paper.own_view:
        texts += style_dependent(found.bench)
    borderline = found.having(Verdict.BORDERLINE)
    of_size = [each for each in borderline if each.effect.low > verdicts.MARGIN]
    if of_size:
        texts.append(say("borderline_size", ids=_ids(of_size)))
    if rest := [each for each in borderline if each not in of_size]:
        texts.append(say("borderline", ids=_ids(rest)))
    return texts


def of_another_paper(paper: Paper, benches: list[Bench]) -> tuple[Bench, str] | None:
    """The tally of its verdicts, on the first bench that has any."""
    for bench in benches:
        if outcomes := verdicts.outcomes(paper, bench, paper.views[-1]):
            counts = Counter(each.verdict for each in verdicts.counted(outcomes))
            tally = "; ".join(say("count", verdict=each, count=counts[each]) for each in Verdict if counts[each])
            text = say("other_paper", paper=paper, machine=bench.title, tally=tally or say("none_counts"))
            if extra := [each for each in outcomes if each.comparison.needs]:
                good = sum(each.verdict is Verdict.REPLICATES for each in extra)
                text += " " + say("other_reference", count=len(extra), good=good)
            return bench, text
    return None


def at_a_glance(found: Findings) -> Figure:
    here = {each.id: each for each in verdicts.outcomes(found.paper, found.bench, found.view)}
    flagged = {each.id for each in found.machine_dependent}
    lines = []
    for name, comparison in found.paper.comparisons.items():
        outcome, others = here.get(name), found.elsewhere(name)
        if outcome:
            verdict = say("flagged" if name in flagged else "unflagged", verdict=outcome.verdict)
        elif others:
            verdict = say("only_elsewhere", verdict=say("varies") if verdicts.differ(others) else others[0].verdict)
        else:
            continue
        lines.append(Line(f"{name}. {comparison.text}", verdict, outcome, others, comparison.counts))
    keys = [key.format(machine=found.bench.title) for key in say.each("keys")]
    alt = say("alt", setting=ENGINES[found.view].setting)
    caption = say("caption", alt=alt, margin=verdicts.MARGIN - 1)
    return Figure("effects", caption, {"": forest(lines, keys, say("axis"))}, alt=alt)
