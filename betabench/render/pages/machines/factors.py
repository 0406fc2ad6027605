"""Does the language matter, and does the CPU? In sentences, a picture and two tables."""

from collections.abc import Iterable

from betabench.analyse.benches import Bench
from betabench.analyse.replication import factors
from betabench.analyse.replication.factors import Contrast
from betabench.analyse.replication.verdicts import MARGIN
from betabench.model.engines import VIEWS
from betabench.papers import MAIN
from betabench.render import document
from betabench.render.document import Entry, Figure, Table
from betabench.render.plots.slopes import slopes
from betabench.render.words import Words

say = Words("machines/factors")

_NAMES = say.mapping("views")
_MARGIN = f"{MARGIN - 1:.0%}"
_SHOWN_VIEWS = (MAIN.own_view, "compiled")


def _span(counts: Iterable[int]) -> Entry:
    found = sorted(counts)
    return Entry(str(found[0]) if found[0] == found[-1] else say("span", low=found[0], high=found[-1]), found[-1])


def _figures(contrasts: list[Contrast]) -> dict[str, Entry]:
    return {
        "changed": _span(each.likeness.changed for each in contrasts),
        "rows": _span(each.likeness.rows for each in contrasts),
        "costly": _span(each.costly for each in contrasts),
        "flipped": _span(each.likeness.flipped for each in contrasts),
        "orderings": _span(each.likeness.orderings for each in contrasts),
    }


def _language(benches: list[Bench]) -> list[Contrast]:
    """From the first view that was measured to compiled code."""
    found = factors.comparable(factors.between_languages(MAIN, benches))
    return next((contrasts for views, contrasts in found.items() if views[1] == "compiled"), [])


def _why_no_answer(benches: list[Bench]) -> str:
    real = factors.real_machines(benches)
    if len(real) < 2:
        return say("one_machine", title=real[0].title) if real else say("no_real_machine")
    return say("none_fair" if factors.between_machines(MAIN, benches) else "none_shared")


def _cpu_sentence(by_view: dict[str, list[Contrast]]) -> str:
    changes = [say("cpu_changes", view=_NAMES[view], **_figures(found)) for view, found in by_view.items()]
    count = len({each.benches for found in by_view.values() for each in found})
    phrase = "cpu" if all(len(found) == count for found in by_view.values()) else "cpu_unevenly"
    return say(phrase, comparisons=document.counted(count, "fair comparison"), changes=document.listed(changes))


def _which_matters(language: list[Contrast], cpu: list[Contrast]) -> list[str]:
    """Only if every comparison of one kind changes more winners than every one of the other, on the same rows."""
    if not (language and cpu) or len({each.likeness.rows for each in language + cpu}) > 1:
        return []
    by_language, by_cpu = ([each.likeness.changed for each in found] for found in (language, cpu))
    first = _NAMES[language[0].views[0]]
    if min(by_language) > max(by_cpu):
        return [say("language_more", first=first)]
    return [say("cpu_more", first=first)] if min(by_cpu) > max(by_language) else []


def language_and_cpu_sentences(benches: list[Bench]) -> list[str]:
    """For the front page, and for the head of the page of machines."""
    language, fair = _language(benches), factors.comparable(factors.between_machines(MAIN, benches))
    by_view = {views[0]: found for views, found in fair.items() if views[0] in _SHOWN_VIEWS}
    sentences = _which_matters(language, [each for found in by_view.values() for each in found])
    if language:
        sentences.append(say("language", first=_NAMES[language[0].views[0]], **_figures(language)))
    return [*sentences, _cpu_sentence(by_view) if by_view else _why_no_answer(benches)]


def _change(views: tuple[str, str]) -> str:
    first, second = (_NAMES[view] for view in views)
    return say("machine_change", view=first) if first == second else say("language_change", first=first, second=second)


def _counts(contrasts: list[Contrast]) -> list[Entry]:
    found = _figures(contrasts)
    changed, flipped = (
        Entry(say("share", count=found[count].text, total=found[total].text), found[count].number)
        for count, total in (("changed", "rows"), ("flipped", "orderings"))
    )
    return [changed, found["costly"], flipped]


def factor_tables(benches: list[Bench]) -> list[Table]:
    both = factors.between_languages(MAIN, benches), factors.between_machines(MAIN, benches)
    brief = [
        [_change(views), len(found), *_counts(found)]
        for contrasts in both
        for views, found in factors.comparable(contrasts).items()
    ]
    every = [
        [
            _change(each.views),
            document.listed([bench.title for bench in dict.fromkeys(each.benches)]),
            *_counts([each]),
            document.capitalised("; ".join(each.cautions)) or say("nothing_else"),
        ]
        for contrasts in both
        for each in contrasts
    ]
    tables = [say.table("factors", brief, margin=_MARGIN)]
    if len(factors.real_machines(benches)) > 1:
        tables.append(say.table("every-contrast", every, margin=_MARGIN))
    return document.unless_empty(*tables)


def movement_figures(benches: list[Bench]) -> list[Figure]:
    ranks, times, steps = {}, {}, []
    for view in _SHOWN_VIEWS:
        if found := factors.movement(MAIN, benches, view):
            names, labels = [bench.title for bench in found.benches], found.benches[0].labels
            unit = say("relative_unit", reference=labels[found.reference])
            title = say("ranks_title", view=VIEWS[view])
            ranks[f"_ranks_{view}"] = slopes(title, unit, names, found.fair, found.relative, labels)
            nanoseconds = {method: [1e9 * each for each in values] for method, values in found.seconds.items()}
            title = say("times_title", view=VIEWS[view])
            times[f"_times_{view}"] = slopes(title, say("time_unit"), names, found.fair, nanoseconds, labels)
            steps += found.fair
    if not ranks:
        return []
    caption = [say("movement")]
    if steps:
        caption.append(say("crossing"))
    if not all(steps):
        caption.append(say("dotted"))
    panels = ranks | times if steps else ranks
    return [Figure("movement", " ".join(caption), panels, narrow=True, alt=say("movement_alt"))]
