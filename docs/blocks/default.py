"""The default generator against other libraries, with a column for each machine."""

import functools
from collections import defaultdict
from collections.abc import Callable, Collection
from statistics import geometric_mean

from betabench.analyse import peers, ranking
from betabench.analyse.benches import Bench
from betabench.analyse.peers import Gain
from betabench.model.declaration import Call
from betabench.plan.files import declared
from blocks import published
from blocks.markdown import interval, listed, number, paragraph, table

Row = dict[Bench, Gain]

_IN_BRIEF = (
    "peers-plane",
    "peers-short",
    "peers-kept",
    "peers-scalar",
    "peers-bandit",
    "peers-varying",
    "peers-vector",
)
_SOURCES = (
    ("Its algorithm on NumPy's own random bits, against NumPy", "peers-bits", "numpy", "auto-pcg64"),
    ("Its own source of bits, against NumPy's", "peers-bits", "auto-pcg64", "auto"),
    ("Two threads, against one", "peers-workers", "auto", "auto-2-workers"),
)


@functools.cache
def _comparisons() -> list[tuple[Call, str, Row]]:
    """For each kind of call and each library, the gain on every machine that has timed it."""
    calls: dict[str, Call] = {}
    rows: dict[tuple[str, str], Row] = defaultdict(dict)
    for machine in published.machines():
        for call, studies in peers.calls(machine):
            calls[call.title] = call
            for library, gain in peers.gains(studies).items():
                rows[call.title, library][machine] = gain
    found = [(calls[title], library, row) for (title, library), row in rows.items()]
    return sorted(found, key=lambda each: each[0].place)


def _is_yardstick(row: Row) -> bool:
    return any(gain.is_yardstick for gain in row.values())


def _columns(rows: Collection[Row]) -> list[Bench]:
    """The machines that have anything to show."""
    return [machine for machine in published.machines() if any(machine in row for row in rows)]


def _cases(row: Row) -> int:
    return max(len(gain.pairs) for gain in row.values())


def _cells(row: Row, machines: list[Bench], show: Callable[[Gain], str]) -> list[str]:
    """A mean over fewer cases than the others of its row says so."""
    shown = {
        machine: show(gain) + (f" over {len(gain.pairs)} cases" if len(gain.pairs) < _cases(row) else "")
        for machine, gain in row.items()
    }
    return [shown.get(machine, "") for machine in machines]


def _gains(headings: list[str], rows: dict[tuple[str, ...], Row], show: Callable[[Gain], str]) -> str:
    machines = _columns(rows.values())
    lines = [
        (*names, str(_cases(row)), *_cells(row, machines, show), number(min(gain.least for gain in row.values()), 2))
        for names, row in rows.items()
    ]
    return table((*headings, "cases", *(each.title for each in machines), "worst case"), lines, len(headings))


def _with_interval(gain: Gain) -> str:
    return interval(gain.mean)


def in_brief() -> str:
    titles = {call.title for name in _IN_BRIEF if (call := declared(name).call)}
    rows: dict[tuple[str, ...], Row] = {
        (call.title,): row for call, _, row in _comparisons() if call.title in titles and _is_yardstick(row)
    }
    return _gains(["kind of call"], rows, lambda gain: number(gain.mean.value, 2))


def against_built_ins() -> str:
    rows: dict[tuple[str, ...], Row] = {
        (call.title, library): row for call, library, row in _comparisons() if call.in_summary and _is_yardstick(row)
    }
    return _gains(["kind of call", "against"], rows, _with_interval)


def against_peers() -> str:
    rows: dict[tuple[str, ...], Row] = {
        (call.title, library): row for call, library, row in _comparisons() if call.headline and not _is_yardstick(row)
    }
    return _gains(["kind of call", "against"], rows, _with_interval)


def limit() -> str:
    """From the newest machine that has timed the raw words."""
    machine = next(each for each in published.machines() if "peers-bits" in each.studies)
    times = {
        series.column.method: geometric_mean(each.per_variate * 1e9 for each in series.results if each.ok)
        for series in machine.studies["peers-bits"].series
    }
    return paragraph(
        f"On {machine.title}, a million variates take {number(times['auto'], 2)} ns each. The limit for our source of "
        f"bits is {number(times['words-xoshiro'], 2)} ns, the time to draw a raw word and store it as a uniform."
    )


def sources_of_speed() -> str:
    rows: dict[tuple[str, ...], Row] = defaultdict(dict)
    for title, name, slower, faster in _SOURCES:
        for machine in published.machines():
            if name in machine.studies and (gain := peers.gain_between(machine.studies[name], slower, faster)):
                rows[title,][machine] = gain
    return _gains(["comparison"], rows, _with_interval)


@functools.cache
def _leads() -> dict[tuple[str, str], dict[Bench, list[float]]]:
    """By kind of call and library: how many times as fast the library is, in each case that it clearly wins."""
    found: dict[tuple[str, str], dict[Bench, list[float]]] = {}
    for call, library, row in _comparisons():
        leads = {machine: _leads_in(gain) for machine, gain in row.items()}
        if any(leads.values()):
            found[call.title, library] = leads
    return found


def _leads_in(gain: Gain) -> list[float]:
    behind = [(theirs, ours) for theirs, ours in gain.pairs if theirs.per_variate < ours.per_variate]
    return [ours.per_variate / theirs.per_variate for theirs, ours in behind if ranking.clearly_slower(ours, theirs)]


def _loss(gain: Gain, leads: list[float]) -> str:
    return f"{len(leads)} of {len(gain.pairs)}" + (f", by up to {number(max(leads))}" if leads else "")


def losses() -> str:
    rows = {(call.title, library): row for call, library, row in _comparisons() if (call.title, library) in _leads()}
    machines = _columns(rows.values())
    lines = [
        (*key, *(_loss(row[each], _leads()[key][each]) if each in row else "" for each in machines))
        for key, row in rows.items()
    ]
    return table(("kind of call", "library", *(each.title for each in machines)), lines, 2)


def losses_in_brief() -> str:
    by_library: dict[str, list[float]] = defaultdict(list)
    for (_, library), row in _leads().items():
        by_library[library] += [lead for leads in row.values() for lead in leads]
    if not by_library:
        return "No library is clearly faster in any case of the published runs.\n"
    ranked = sorted(by_library.items(), key=lambda each: -max(each[1]))
    factors = listed([f"{number(max(leads), 2)} times as fast with {library}" for library, leads in ranked])
    return paragraph(
        f"**It is not ahead everywhere.** [Some calls](docs/figures.md#where-it-loses) are up to {factors}."
    )
