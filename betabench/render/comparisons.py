"""Tables that set machines side by side, for the report and for `betabench compare`."""

from dataclasses import replace

from betabench.analyse import parts
from betabench.analyse.benches import VIEWS, Bench
from betabench.analyse.comparison import Comparison, Kind, Upset
from betabench.analyse.ranking import Ratio
from betabench.render.document import NO_VALUE, Entry, Table, Text, capitalised, estimate_entry, listed
from betabench.render.parts import PRIMITIVES
from betabench.subjects.base import show_shapes
from betabench.subjects.vectors import PREFIX

_TARGETS = (
    "These are one CPU, with the code compiled for other instruction sets: baseline is SSE2, v2 is SSE4.2, v3 is AVX2 "
    "and v4 is AVX-512. That changes only what Numba compiles, so only that is compared."
)
_EMULATED = "An emulator's times are those of no real CPU, so only its seeded output is compared."


def kind_text(bench: Bench, kind: Kind) -> str:
    method, engine, workload = kind
    details = [{"python": "interpreted", "r": "in R"}.get(engine, ""), "Dirichlet" * method.startswith(PREFIX)]
    details.append({"fixed": "", "dirichlet": "", "varying": "varying shapes"}.get(workload, workload))
    return bench.labels.get(method, method) + f" ({', '.join(filter(None, details))})" * any(details)


def _ratio_entry(ratio: Ratio | None) -> Entry:
    if ratio is None:
        return NO_VALUE
    tie = ratio.against() == 0
    return replace(estimate_entry(ratio.estimate, suffix=" tie" * tie), mark="tie" * tie)


def _seeded(comparison: Comparison) -> Entry:
    total, differing = comparison.checksums, comparison.disagreements
    if differing:
        return Entry(f"differs at {sum(differing.values())} of {total} cells: {', '.join(differing)}")
    return Entry(f"same at all {total} cells" if total else "none to compare")


def _warnings(comparisons: list[Comparison]) -> list[Text]:
    found = []
    for each in comparisons:
        if each.cautions:
            found.append(
                f"Unfair to compare {each.other.label} with {each.base.label} at {each.unfair:,} of "
                f"{len(each.pairs):,} cells: {'; '.join(each.cautions)}."
            )
        if not each.pairs:
            found.append(f"{each.other.label} and {each.base.label} have no timed cell in common.")
    return [Text(warning, warning=True) for warning in found]


def _summary(name: str, comparisons: list[Comparison]) -> Table:
    rows = [
        [
            Entry(each.other.label),
            Entry(each.base.label),
            Entry(str(len(each.pairs)), len(each.pairs)),
            Entry("n/a" if each.correlation is None else f"{each.correlation:.3f}", each.correlation),
            Entry(f"{len(each.upsets)} of {each.rows} rows", len(each.upsets)),
            _seeded(each),
        ]
        for each in comparisons
    ]
    headings = ["machine", "against", "shared cells", "rank correlation", "winner changes", "seeded output"]
    note = "A cell is one method at one pair of shapes. A change of winner counts only if it is clear on both sides."
    if any(each.unfair for each in comparisons):
        note += " These counts include the unfair cells, which the report's front page leaves out."
    return Table(f"{name}-summary", "In brief", headings, rows, [note], prose=True)


def _bases(comparisons: list[Comparison]) -> str:
    return " or ".join(dict.fromkeys(each.base.label for each in comparisons))


def _pair_name(comparison: Comparison, among: list[Comparison]) -> str:
    if comparison.base.machine == comparison.other.machine or all(each.base is comparison.base for each in among):
        return comparison.other.label
    return f"{comparison.other.label} ÷ {comparison.base.label}"


def _ratios(name: str, comparisons: list[Comparison]) -> list[Table]:
    kinds = {kind: kind_text(each.base, kind) for each in comparisons for kind in each.ratios}
    rows = [
        [Entry(kinds[kind]), *(_ratio_entry(each.ratios.get(kind)) for each in comparisons)] for kind in sorted(kinds)
    ]
    notes = ["These are geometric means over the shared cells, with 95% intervals. Above 1 is slower."]
    if rows and any(each.drift for each in comparisons):
        rows.append([Entry("Library code, as a control"), *(_ratio_entry(each.drift) for each in comparisons)])
        notes.append("The library code is the same in both, so it shows how far the machine drifted.")
    caption = f"Time ÷ the time on {_bases(comparisons)}"
    headings = ["method", *(_pair_name(each, comparisons) for each in comparisons)]
    return [Table(f"{name}-ratios", caption, headings, rows, notes)] * bool(rows)


def _prices(comparisons: list[Comparison]) -> list[Table]:
    columns, findings = {}, []
    for each, view in ((each, view) for each in comparisons for view in VIEWS):
        if ratios := parts.price_ratios(each.base, each.other, view):
            columns[f"{_pair_name(each, comparisons)}: {VIEWS[view]}"] = ratios
            if odd := [PRIMITIVES[name] for name in parts.outliers(ratios)]:
                verb = "what stands out is" if len(odd) == 1 else "these stand out:"
                findings.append(f"On {each.other.label} ({VIEWS[view]}), {verb} {listed(odd)}.")
    rows = [
        [Entry(capitalised(text)), *(_ratio_entry(ratios.get(name)) for ratios in columns.values())]
        for name, text in PRIMITIVES.items()
    ]
    caption = f"The price of each primitive ÷ its price on {_bases(comparisons)} (computed)"
    note = (
        "A price stands out if it changes clearly more or less than the median of those that are known to within a "
        "factor of 2. One too near zero has no ratio."
    )
    finding = " ".join(findings) or "No primitive's price changes clearly more than the others'."
    return [Table("price-ratios", caption, ["primitive", *columns], rows, [note], finding=finding)] * bool(columns)


def _cause(comparison: Comparison, upset: Upset) -> Entry:
    found = parts.cause(comparison.base, comparison.other, upset.results[0][0], upset.results[1][0])
    if found is None:
        return NO_VALUE
    return Entry(f"the price of {PRIMITIVES[found.primitive]}" if found.follows else "not explained by the prices")


def _upsets(name: str, comparisons: list[Comparison]) -> list[Table | Text]:
    rows = [
        [
            *map(Entry, (each.other.label, VIEWS[upset.view], show_shapes(upset.shapes))),
            Entry(f"{upset.size:,}", upset.size),
            *(Entry(each.base.labels.get(method, method)) for method in upset.winners),
            _cause(each, upset),
        ]
        for each in comparisons
        for upset in each.upsets
    ]
    headings = ["machine", "view", "shapes", "size", "winner before", "winner there", "main cause (computed)"]
    return [Table(f"{name}-winners", "Where the winner changes", headings, rows)] * bool(rows)


def cpu_blocks(comparisons: list[Comparison]) -> list[Table | Text]:
    if not comparisons:
        return []
    tables = [_summary("cpus", comparisons), *_upsets("cpus", comparisons), *_prices(comparisons)]
    return [*_warnings(comparisons), *tables, *_ratios("cpus", comparisons)]


def target_blocks(comparisons: list[Comparison]) -> list[Table | Text]:
    if not comparisons:
        return []
    tables = [_summary("targets", comparisons), *_ratios("targets", comparisons), *_upsets("targets", comparisons)]
    return [Text(_TARGETS), *_warnings(comparisons), *tables]


def emulation_blocks(comparisons: list[Comparison]) -> list[Table | Text]:
    rows = [[Entry(each.other.label), Entry(each.base.label), _seeded(each)] for each in comparisons]
    table = Table("seeded", "Do the same seeds give the same values?", ["machine", "against", "seeded output"], rows)
    return [Text(_EMULATED), table] if rows else []
