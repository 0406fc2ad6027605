"""The front page: three answers, the claims with their sizes, and three pictures."""

from collections import Counter

from betabench.analyse import peers, replication, verdicts, winners
from betabench.analyse.benches import VIEWS, Bench, Study
from betabench.analyse.grid import paper_tables
from betabench.analyse.verdicts import Outcome, Verdict
from betabench.analyse.views import view_groups
from betabench.render import findings_plots, maps
from betabench.render.claims import COUNTS_NOTE, telling_size, verdict_entry
from betabench.render.document import NO_VALUE, Block, Entry, Figure, Section, Table, Text, figure_text, listed
from betabench.render.links import Links, studies_on
from betabench.render.replication import NO_R, measured_views
from betabench.subjects import catalogue

WINNERS_CAPTION = "A square that is split into stripes is a tie, which those methods share."
_NAMES = (
    "The gamma ratio is X / (X + Y), for two gamma variates. SELECT and SORT take order statistics, and NINIGL inverts "
    "numerically. BA, BB and BC are Cheng's rejection methods; BN and BS are Ahrens and Dieter's; SW1 and SW2 are "
    "Atkinson and Whittaker's; and B2P, BNM, B2PE and B4PE are Schmeiser's, with Shalaby or Babu. The built-in is R's "
    "rbeta, or else NumPy's."
)
_PLURALS = {Verdict.HOLDS: "hold", Verdict.IN_PART: "hold in part", Verdict.FAILS: "fail"}
_PLURALS |= {Verdict.CLOSE: "are too close to call", Verdict.UNMEASURED: "were not measured"}
_SINGULARS = {Verdict.CLOSE: "is too close to call", Verdict.UNMEASURED: "was not measured"}
_SETTINGS = {"r": "In R", "python": "In Python's interpreter", "compiled": "Compiled"}


def _tally(outcomes: dict[str, list[Outcome]]) -> str:
    counts = Counter(map(verdicts.combined, outcomes.values()))
    return listed(
        [f"{n} {_SINGULARS.get(key, key) if n == 1 else _PLURALS[key]}" for key in Verdict if (n := counts[key])]
    )


def replication_answer(bench: Bench) -> Section:
    texts = ["Its tables were not measured here."]
    if paper_tables(bench):
        view = next(iter(measured_views(bench)))
        texts = [f"{_SETTINGS[view]}, of its ten claims, {_tally(verdicts.outcomes(bench, view))}."]
        texts += [NO_R] * (view != "r")
        compiled = f" With every method compiled, {_tally(verdicts.outcomes(bench, 'compiled'))}." * (
            view != "compiled"
        )
        texts.append(f"In its own printed tables, by the same tests, {_tally(verdicts.printed_outcomes())}.{compiled}")
        if found := replication.agreement(bench, view):
            texts.append(
                f"Among its ten closest methods, our winner is the paper's at {found.winners} of {found.rows} pairs of "
                f"shapes, where chance would give {found.by_chance:.0f}."
                + (
                    ""
                    if found.correlation is None
                    else f" Within a pair, the ranks correlate by {found.correlation:.2f}."
                )
            )
    return Section("replicates", "Does the paper replicate?", list(map(Text, texts)))


def _described(bench: Bench, label: str) -> str:
    known = (method for method, own in bench.labels.items() if own == label and method in catalogue.names())
    return label + "".join(f" ({catalogue.summary(method).removeprefix(f'{label}: ')})" for method in known)


def choosing_answer(bench: Bench) -> Section:
    found = [
        peers.gain_over_numpy(bench, *names)
        for names in (("peers-bulk", "peers-short"), ("peers-small", "peers-plane"))
    ]
    texts = []
    if gains := [gain for gain in found if gain]:
        sizes = [
            f"{figure_text(gain.mean.value, 2)} times as fast at {gain.pairs[0][1].cell.size:,} draws" for gain in gains
        ]
        sizes[0] = sizes[0].replace("as fast", "as fast as NumPy")
        texts.append(f"In Python, our default generator, auto, is {listed(sizes)}.")
    if losses := peers.losses(bench):
        texts.append(
            f"It loses to {listed(list(losses))} in some samples, the largest of {max(losses.values()):,} draws."
        )
    if best := winners.all_winners(bench):
        leaders = listed([f"{_described(bench, label)} at {n}" for label, n in winners.wins(best).most_common(2)])
        texts.append(
            f"Among the published algorithms, compiled, the fastest or tied are {leaders} of {len(best)} pairs."
        )
    texts.append("For your own case, run “betabench recommend A B --size N”.")
    return Section("which", "Which method should I use?", list(map(Text, texts)))


def _usual_winner(study: Study, view: str) -> Entry:
    if study.layout.measure != "time":
        return Entry("counts of trials", mark="absent")
    wins = winners.row_wins(study.view(view)) if any(view in group for group in view_groups(study)) else Counter()
    return next((Entry(f"{label}, in {n} of {wins.total()}") for label, n in wins.most_common(1)), NO_VALUE)


def tables_in_brief(bench: Bench, links: Links) -> Section:
    views = measured_views(bench)
    rows = [
        [Entry("", place, links=((study.layout.title, links.study(bench, study)),))]
        + [_usual_winner(study, view) for view in views]
        for place, study in enumerate(studies_on(bench, "tables"))
    ]
    caption, headings = "The method with the least time in most rows; each table is a link", ["table", *views.values()]
    return Section(
        "tables", "The paper's tables, measured here", [Table("tables-in-brief", caption, headings, rows, prose=True)]
    )


def claims_in_brief(bench: Bench, links: Links) -> Section:
    rows, views = [], list(measured_views(bench))
    for number, (claim, printed) in enumerate(verdicts.printed_outcomes().items() if paper_tables(bench) else (), 1):
        ours = verdicts.outcomes(bench, views[0])[claim]
        if verdicts.combined(ours) is not Verdict.UNMEASURED:
            verdict = verdict_entry(ours)
            link = (verdict.text, links.to(bench, "evidence", f"claim-{number}"))
            size = Entry(telling_size(ours, printed))
            rows.append([Entry(f"{number}. {claim}", number), Entry("", mark=verdict.mark, links=(link,)), size])
    title, headings = "The paper's claims", ["claim", f"verdict ({VIEWS[views[0]]})", "size"]
    notes = [COUNTS_NOTE]
    if odd := replication.odd_one_out(bench):
        notes.append(
            f"Our {odd[0]} in R is {odd[1]:.1f} times as fast as the paper's, against {odd[2]:.1f} for the median "
            "method, so verdicts that involve it may reflect our code."
        )
    table = Table("claims-in-brief", title, headings, rows, notes, prose=True)
    return Section("claims", title, [Text(_NAMES), table] if rows else [])


def _winners_figure(bench: Bench) -> list[Block]:
    views = dict.fromkeys([next(iter(measured_views(bench))), "compiled"])
    ours = {
        f"_{view}": (f"Here: {VIEWS[view]}", found)
        for view in views
        if (found := winners.hand_written_winners(bench, view))
    }
    if not ours:
        return []
    panels = maps.winners_maps({"_printed": ("In the paper's tables", winners.printed_winners(bench))} | ours)
    caption = (
        "The fastest of the paper's hand-written algorithms, for 10,000 draws. Where the colours differ between the "
        f"maps, the winner depends on the language or the machine. {WINNERS_CAPTION}"
    )
    return [Figure("winners", caption, panels, narrow=True, own_files=True)]


def _lead_figure(bench: Bench) -> list[Block]:
    found = [peers.gain_over_numpy(bench, *names) for names in (("peers-small", "peers-plane"), ("peers-bulk",))]
    ratios = {gain.pairs[0][1].cell.size: gain.by_shapes for gain in found if gain}
    greatest = max((ratio for each in ratios.values() for ratio in each.values()), default=1.0)
    panels = {
        f"_{size}": maps.ratio_map(f"auto against NumPy, {size:,} draws", each, greatest)
        for size, each in ratios.items()
    }
    caption = "How many times as fast as NumPy auto is, on one thread and with its set-up. Darker is further ahead."
    return [Figure("lead", caption, panels, narrow=True, own_files=True)] * bool(panels)


def _agreement_figure(bench: Bench) -> list[Block]:
    view = next(iter(measured_views(bench)))
    if not (points := replication.distinct_points(bench, view)):
        return []
    caption = "Our times against the paper's. Points that run parallel to the line keep its proportions."
    svg = findings_plots.against_published(VIEWS[view], points)
    return [Figure("agreement", caption, {"": svg}, narrow=True, own_files=True)]


def pictures(bench: Bench) -> Section:
    return Section("pictures", "In pictures", _winners_figure(bench) + _agreement_figure(bench) + _lead_figure(bench))
