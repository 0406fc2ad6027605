"""How far our rankings of the close methods are the paper's, beside what rules that time nothing score."""

from dataclasses import dataclass

from betabench.analyse import parts
from betabench.analyse.benches import Bench
from betabench.analyse.grid import Grid
from betabench.analyse.replication import orders
from betabench.analyse.replication.orders import Costs, Likeness
from betabench.analyse.replication.paper import MainStudy
from betabench.analyse.replication.printed import printed_grid
from betabench.analyse.replication.rules import CountingRule, NamingRule, Rule
from betabench.model.engines import VIEWS


@dataclass(frozen=True)
class Score:
    everywhere: Likeness
    contested: Likeness
    """At the pairs with a real contest."""


def _score(paper: MainStudy, costs: Costs) -> Score:
    printed = orders.times(orders.close_cells(paper, printed_grid(paper)))
    contested = {shapes: row for shapes, row in costs.items() if paper.contested(*shapes)}
    return Score(orders.likeness(costs, printed), orders.likeness(contested, printed))


def view_scores(paper: MainStudy, bench: Bench) -> dict[str, Score]:
    scores = {view: _score(paper, orders.times(orders.measured_cells(paper, bench, view))) for view in VIEWS}
    return {view: score for view, score in scores.items() if score.everywhere.rows}


def _named(rule: NamingRule, cells: Grid) -> Costs:
    costs = {}
    for shapes, row in cells.items():
        choices = rule.choices(*shapes)
        costs[shapes] = {method: float(choices.index(method) if method in choices else len(choices)) for method in row}
    return costs


def _counted(rule: CountingRule, cells: Grid, bench: Bench) -> Costs:
    """Empty unless every cell has its counts, since the rule would otherwise be scored on an easier field."""
    counts, costs = parts.counts(bench), Costs()
    for shapes, row in cells.items():
        costs[shapes] = {}
        for method, cell in row.items():
            if (own := counts.get((method, cell.result.cell.shapes))) is None:
                return {}
            costs[shapes][method] = sum(own.get(operation, 0.0) for operation in rule.operations)
    return costs


def rule_scores(paper: MainStudy, bench: Bench, view: str) -> dict[Rule, Score]:
    """On the very cells that the view is scored on."""
    cells, scores = orders.measured_cells(paper, bench, view), {}
    for rule in paper.rules:
        if costs := _named(rule, cells) if isinstance(rule, NamingRule) else _counted(rule, cells, bench):
            scores[rule] = _score(paper, costs)
    return scores
