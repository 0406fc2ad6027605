"""The replication in sentences and in one picture, for the front page and the README."""

import math
from collections import Counter

from betabench.analyse.benches import Bench
from betabench.analyse.replication import verdicts
from betabench.analyse.replication.findings import Findings
from betabench.analyse.replication.paper import Paper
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
    texts = [say("tally", setting=setting, count=count, total=len(found.outcomes), machine=found.bench.title)]
    if found.view != found.paper.own_view:
        texts.append(NO_R)
    if whole := found.whole_claims:
        texts.append(say("whole_claims", claims=listed([claim.title for claim in whole])))
    for each in found.short_of_their_factor:
        texts.append(say("short_of_factor", each=each, effect=figure_text(each.effect.value)))
    if smaller := found.having(Verdict.SMALLER):
        texts.append(say("smaller", count=len(smaller), ids=_ids(smaller)))
    return texts


def what_does_not(found: Findings) -> list[str]:
    texts = []
    if lead := found.lead:
        ours = f"{figure_text(lead.effect.value)} ({interval_text(lead.effect)})"
        texts.append(say("lead", lead=lead))
        texts.append(say("lead_figures", printed=_printed(lead), ours=ours, why=found.paper.words["lead"]))
        texts += filter(None, [causes_in_brief(found.bench)])
    for key, verdict in (("reversed", Verdict.REVERSED), ("no_difference", Verdict.NO_DIFFERENCE)):
        if outcomes := found.having(verdict):
            texts.append(say(key, count=len(outcomes), ids=_ids(outcomes)))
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
    if borderline := found.having(Verdict.BORDERLINE):
        texts.append(say("borderline", ids=_ids(borderline)))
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
        lines.append(Line(f"{name}. {comparison.text}", verdict, outcome, others))
    keys = [key.format(machine=found.bench.title) for key in say.each("keys")]
    alt = say("alt", setting=ENGINES[found.view].setting)
    caption = say("caption", alt=alt, margin=verdicts.MARGIN - 1)
    return Figure("effects", caption, {"": forest(lines, keys, say("axis"))}, alt=alt)
