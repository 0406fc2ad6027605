"""Each claim's verdict, size and evidence."""

from collections.abc import Iterator

from betabench.analyse import verdicts
from betabench.analyse.benches import VIEWS, Bench
from betabench.analyse.claims import Evidence
from betabench.analyse.estimates import Estimate
from betabench.analyse.verdicts import Outcome, Verdict
from betabench.render.document import Block, Entry, Section, Table, Text, capitalised, counted, interval_text
from betabench.render.links import Links, row_anchor
from betabench.render.replication import measured_views
from betabench.subjects.base import show_shapes

_MARKS = {Verdict.HOLDS: "holds", Verdict.IN_PART: "part", Verdict.FAILS: "fails", Verdict.UNMEASURED: "absent"}
_MOST_LINKS = 3
_BASELINE = "The paper's own tables"
COUNTS_NOTE = "A count says how many comparisons, each at one pair of shapes, bear the claim out."
_RULES = (
    "Each claim is one or more comparisons, made at every pair of shapes where they apply. A comparison holds if its "
    "geometric mean is clearly for it and at most a fifth of the pairs go against it. It fails in the opposite case, "
    "unless most pairs are tied: so small a gap could come from our own code. A pair is tied unless its 95% interval "
    "and the run's noise both clear the threshold. The paper's printed tables take the same tests, as a baseline, "
    "though they have no intervals. The range in brackets after a size is its 95% interval.",
    "The built-in generator is rbeta in R, and NumPy's in the other views. In R, NINIGL is Runuran's, which the paper "
    "ran, if that is installed. Everywhere else it is ours, compiled.",
)


def verdict_entry(outcomes: list[Outcome]) -> Entry:
    """With the share of its comparisons that bear it out, so that a near miss does not read like a wide one."""
    verdict, kept = verdicts.combined(outcomes), [outcome for outcome in outcomes if outcome.part.counts]
    total, tied = sum(len(each.evidence) for each in kept), sum(each.count(0) for each in kept)
    count = f"{sum(each.count(1) for each in kept)} of {total}" + f", {tied} tied" * bool(tied)
    return Entry(f"{verdict} ({count})" if total else verdict, mark=_MARKS.get(verdict, ""))


def _size(outcome: Outcome) -> str:
    return outcome.part.size(outcome.ratio.value) if outcome.part.size and outcome.ratio else ""


def size_sentence(ours: Outcome, theirs: Outcome) -> str:
    """Such as "BA is 4% faster than BB here, 20% in the paper": the paper's side leaves out what the two share."""
    here, there = _size(ours).split(), _size(theirs).split()
    if not (here and there):
        return ""
    start = next(index for index, word in enumerate(there) if word[0].isdigit() and index)
    end = start + 1 + (there[start + 1 : start + 2] == ["times"])
    end += ("faster" in here) != ("faster" in there)
    return capitalised(f"{' '.join(here)} here, {' '.join(there[start:end])} in the paper.")


def telling_size(ours: list[Outcome], theirs: list[Outcome]) -> str:
    """The size of one comparison of a claim: of one that does not hold, if there is any."""
    both = sorted(zip(ours, theirs, strict=True), key=lambda pair: pair[0].verdict is Verdict.HOLDS)
    return next(filter(None, (size_sentence(*pair) for pair in both if pair[0].part.counts)), "")


def _places(bench: Bench, links: Links, engine: str, word: str, found: list[Evidence]) -> Iterator[tuple[str, str]]:
    for index, each in enumerate(found[:_MOST_LINKS]):
        place = each.place
        more = f" and {len(found) - _MOST_LINKS} more" if index == _MOST_LINKS - 1 < len(found) - 1 else ""
        target = links.study(bench, place.study, row_anchor(place.study, engine, place.row))
        yield f"{word * (index == 0)}{show_shapes(place.shapes)}{more}", target


def _above_one(ratio: Estimate) -> Estimate:
    return ratio if ratio.value >= 1 else Estimate(1 / ratio.value, 1 / ratio.high, 1 / ratio.low)


def _outcome_entry(outcome: Outcome, where: tuple[Bench, Links, str] | None = None) -> Entry:
    if not outcome.evidence:
        return Entry("It was not measured.", mark="absent")
    text = f"It {'is ' * (outcome.verdict is Verdict.CLOSE)}{outcome.verdict}: it is true at {outcome.count(1)} of "
    text += counted(len(outcome.evidence), "pair") + f", and tied at {outcome.count(0)}" * bool(outcome.count(0)) + "."
    if size := _size(outcome):
        interval = interval_text(_above_one(outcome.ratio)) if outcome.ratio and where else ""
        text += f" {capitalised(size)}" + f" (a ratio of {interval})" * bool(interval) + "."
    places: tuple[tuple[str, str], ...] = ()
    if where and outcome.count(1) and outcome.count(-1):  # the exceptions
        side, word = (-1, "It is false at ") if outcome.count(-1) <= outcome.count(1) else (1, "It is true at ")
        places = tuple(_places(*where, word, [each for each in outcome.evidence if each.side == side]))
    return Entry(text, mark=_MARKS.get(outcome.verdict, ""), links=places)


def hungs_section(bench: Bench, links: Links) -> Section:
    found = {view: next(iter(verdicts.hungs_outcomes(bench, view).values())) for view in ("python", "compiled")}
    rows = [
        [
            Entry(f"{both[0].part.text}."),
            *(_outcome_entry(each, (bench, links, view)) for view, each in zip(found, both, strict=True)),
        ]
        for both in zip(*found.values(), strict=True)
        if any(each.evidence for each in both)
    ]
    caption, headings = (
        "Hung's guidelines, which name a method for each region of shapes",
        ["claim", *(VIEWS[view] for view in found)],
    )
    note = (
        "These times are of our implementations, in other languages than his and some from secondary descriptions, so "
        "they show what carries over, and are no verdict on his paper."
    )
    table = Table("claims-hung", caption, headings, rows, [note], prose=True)
    return Section("guidelines", "Do Hung's guidelines hold?", [table] * bool(rows))


def claims_sections(bench: Bench, links: Links) -> list[Section]:
    views = measured_views(bench)
    found, headings = {view: verdicts.outcomes(bench, view) for view in views}, [_BASELINE, *views.values()]
    summary, sections = [], []
    for number, (claim, printed) in enumerate(verdicts.printed_outcomes().items(), 1):
        ours = {view: found[view][claim] for view in views}
        key = Entry(f"{number}. {claim}", number, links=(("See the evidence.", f"#claim-{number}"),))
        summary.append([key, *map(verdict_entry, [printed, *ours.values()])])
        rows = [
            [
                Entry(
                    f"{theirs.part.text}." + " This is for reference, and does not count." * (not theirs.part.counts)
                ),
                _outcome_entry(theirs),
                *(_outcome_entry(each[index], (bench, links, view)) for view, each in ours.items()),
            ]
            for index, theirs in enumerate(printed)
        ]
        table = Table(f"claim-{number}-evidence", claim, ["comparison", *headings], rows, prose=True)
        sections.append(Section(f"claim-{number}", f"Claim {number}", [table]))
    table = Table("claims", "Each claim in each view", ["claim", *headings], summary, [COUNTS_NOTE], prose=True)
    blocks: list[Block] = [*map(Text, _RULES), table]
    return [Section("verdicts", "The verdicts", blocks), *sections]
