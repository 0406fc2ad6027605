"""Tables that set machines side by side."""

from dataclasses import replace

from betabench.analyse import parts
from betabench.analyse.benches import Bench
from betabench.analyse.comparison import Comparison, Kind, WinnerChange
from betabench.analyse.ranking import Ratio
from betabench.model.engines import ENGINES, VIEWS
from betabench.model.names import VECTORS_PREFIX
from betabench.model.shapes import show_shapes
from betabench.render.document import NO_VALUE, Entry, Table, Text, capitalised, estimate_entry, listed, unless_empty
from betabench.render.pages.parts import PRIMITIVES
from betabench.render.words import Words

say = Words("machines/comparisons")


def kind_text(bench: Bench, kind: Kind) -> str:
    method, engine, workload = kind
    details = [ENGINES[engine].qualifier, say("dirichlet") if method.startswith(VECTORS_PREFIX) else ""]
    details.append({"fixed": "", "dirichlet": "", "varying": say("varying_shapes")}.get(workload, workload))
    label = bench.labels.get(method, method)
    return f"{label} ({', '.join(filter(None, details))})" if any(details) else label


def _ratio_entry(ratio: Ratio | None) -> Entry:
    if ratio is None:
        return NO_VALUE
    if ratio.against():
        return estimate_entry(ratio.estimate)
    return replace(estimate_entry(ratio.estimate, suffix=" tie"), mark="tie")


def _seeded(comparison: Comparison) -> str:
    total, differing = comparison.checksums, comparison.disagreements
    if differing:
        return say("seeded_differs", count=sum(differing.values()), total=total, differing=", ".join(differing))
    return say("seeded_same", total=total) if total else say("seeded_none")


def _warnings(comparisons: list[Comparison]) -> list[Text]:
    found = []
    for each in comparisons:
        if each.cautions:
            found.append(say("unfair_to_compare", each=each, count=len(each.pairs), cautions="; ".join(each.cautions)))
        if not each.pairs:
            found.append(say("nothing_in_common", each=each))
    return [Text(warning, warning=True) for warning in found]


def _summary(name: str, comparisons: list[Comparison]) -> Table:
    rows = [
        [
            each.other.title,
            each.base.title,
            len(each.pairs),
            Entry("n/a" if each.correlation is None else f"{each.correlation:.3f}", each.correlation),
            Entry(say("share_of_rows", count=len(each.winner_changes), each=each), len(each.winner_changes)),
            _seeded(each),
        ]
        for each in comparisons
    ]
    caution = say("unfair_note") if any(each.unfair for each in comparisons) else ""
    return say.table("summary", rows, name=name, caution=caution)


def _bases(comparisons: list[Comparison]) -> str:
    return " or ".join(dict.fromkeys(each.base.title for each in comparisons))


def _pair_name(comparison: Comparison, among: list[Comparison]) -> str:
    if comparison.base.machine == comparison.other.machine or all(each.base is comparison.base for each in among):
        return comparison.other.title
    return f"{comparison.other.title} ÷ {comparison.base.title}"


def _ratios(name: str, comparisons: list[Comparison]) -> list[Table]:
    kinds = {kind: kind_text(each.base, kind) for each in comparisons for kind in each.ratios}
    rows = [[kinds[kind], *(_ratio_entry(each.ratios.get(kind)) for each in comparisons)] for kind in sorted(kinds)]
    notes = []
    if rows and any(each.drift for each in comparisons):
        rows.append([say("library_code_as_a_control"), *(_ratio_entry(each.drift) for each in comparisons)])
        notes.append(say("control_note"))
    columns = [_pair_name(each, comparisons) for each in comparisons]
    table = say.table("ratios", rows, columns, name=name, bases=_bases(comparisons))
    return unless_empty(replace(table, notes=table.notes + notes))


def _prices(comparisons: list[Comparison]) -> list[Table]:
    columns, findings = {}, []
    for each, view in ((each, view) for each in comparisons for view in VIEWS):
        if ratios := parts.price_ratios(each.base, each.other, view):
            columns[f"{_pair_name(each, comparisons)}: {VIEWS[view]}"] = ratios
            if odd := [PRIMITIVES[name] for name in parts.outliers(ratios)]:
                phrase = "one_stands_out" if len(odd) == 1 else "several_stand_out"
                findings.append(say(phrase, machine=each.other.title, view=VIEWS[view], names=listed(odd)))
    rows = [
        [capitalised(text), *(_ratio_entry(ratios.get(name)) for ratios in columns.values())]
        for name, text in PRIMITIVES.items()
    ]
    finding = " ".join(findings) or say("no_price_stands_out")
    return [say.table("price-ratios", rows, columns, bases=_bases(comparisons), finding=finding)] if columns else []


def _cause(comparison: Comparison, change: WinnerChange) -> Entry:
    found = parts.cause(comparison.base, comparison.other, change.results[0][0], change.results[1][0])
    if found is None:
        return NO_VALUE
    if found.follows:
        return Entry(say("the_price_of", primitive=PRIMITIVES[found.primitive]))
    return Entry(say("not_explained_by_the_prices"))


def _winner_changes(name: str, comparisons: list[Comparison]) -> list[Table]:
    rows = []
    for each in comparisons:
        for change in each.winner_changes:
            case = [VIEWS[change.view], show_shapes(change.shapes), Entry(f"{change.size:,}", change.size)]
            winners = [each.base.labels.get(method, method) for method in change.winners]
            rows.append([each.other.title, *case, *winners, _cause(each, change)])
    return unless_empty(say.table("winners", rows, name=name))


def cpu_blocks(comparisons: list[Comparison]) -> list[Table | Text]:
    if not comparisons:
        return []
    tables = [_summary("cpus", comparisons), *_winner_changes("cpus", comparisons), *_prices(comparisons)]
    return [*_warnings(comparisons), *tables, *_ratios("cpus", comparisons)]


def target_blocks(comparisons: list[Comparison]) -> list[Table | Text]:
    if not comparisons:
        return []
    tables = [*_ratios("targets", comparisons), *_winner_changes("targets", comparisons)]
    return [Text(say("targets")), *_warnings(comparisons), _summary("targets", comparisons), *tables]


def emulation_blocks(comparisons: list[Comparison]) -> list[Table | Text]:
    rows = [[each.other.title, each.base.title, _seeded(each)] for each in comparisons]
    return [Text(say("emulated")), say.table("seeded", rows)] if rows else []
