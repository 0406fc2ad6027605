"""Measures other than time: counts, fit, rejection rates and valid regions."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from scipy import special

from betabench.model.cell import Cell
from betabench.model.records import Measure, Record
from betabench.model.status import Status
from betabench.subjects.catalogue import subject_of
from betabench.subjects.user.function import UserSubject
from betabench.verify import checks, law, sampling, vectors
from betabench.verify.law import Floats
from betabench.verify.sampling import Effort
from betabench.verify.tally import LAGS, tally

LEVEL = 0.05
_BATCH_VALUES = 300_000


def _iterations(cell: Cell, record: Record, rng: np.random.Generator) -> Record:
    generator = subject_of(cell)
    trials, uniforms = generator.count(cell.case, cell.size, rng)
    if trials is None and isinstance(generator, UserSubject):
        return record.without_value(Status.NOT_OFFERED, f"it does not report its trials; {generator.how_to_count}")
    if trials is None:
        return record.without_value(Status.NOT_OFFERED, "its trials cannot be counted")
    return record.replace(trials=trials, uniforms=uniforms)


def _uniforms(cell: Cell, record: Record, rng: np.random.Generator) -> Record:
    """Counted in ten batches, whose spread gives the interval."""
    batches = [subject_of(cell).count(cell.case, max(1, cell.size // 10), rng)[1] for _ in range(10)]
    if None in batches:
        return record.without_value(Status.NOT_OFFERED, "it has a bit source of its own")
    return record.replace(uniforms=float(np.mean(np.array(batches))), batches=tuple(batches))


def _operations(cell: Cell, record: Record, rng: np.random.Generator) -> Record:
    """The size is a number of trials, so that a slow method takes no longer than a quick one."""
    variates = max(5, round(cell.size / subject_of(cell).steps(cell.case)))
    if (counts := subject_of(cell).operations(cell.case, variates, rng)) is None:
        return record.without_value(Status.NOT_OFFERED, "it does not draw one variate at a time")
    return record.replace(operations=counts)


def _ks(cell: Cell, record: Record, rng: np.random.Generator) -> Record:
    generator = subject_of(cell)
    exact = law.beta_law(*generator.law(cell.case))
    values = sampling.draw(generator, cell.case, Effort(cell.size), rng)
    return record.replace(distance=checks.kolmogorov_smirnov(tally(values, exact), exact).statistic)


def _samples(cell: Cell, rng: np.random.Generator) -> Iterator[Floats]:
    """The cell's samples, a batch at a time, cut from long draws so that bulk algorithms are what is tested."""
    at_once = max(1, _BATCH_VALUES // cell.size)
    for done in range(0, cell.repeats, at_once):
        count = min(at_once, cell.repeats - done)
        values = sampling.draw(subject_of(cell), cell.case, Effort(count * cell.size), rng)
        yield values.reshape(count, cell.size, *values.shape[1:])


def _ks_rate(cell: Cell, record: Record, rng: np.random.Generator) -> Record:
    """By the asymptotic law of D, as in the paper."""
    rejections = 0
    for batch in _samples(cell, rng):
        if cell.workload == "dirichlet":
            ordered = np.array(list(map(vectors.block_coverages, vectors.stick_uniforms(batch, cell.shapes))))
        else:
            ordered = law.cdf(cell.shapes[0], cell.shapes[1], np.sort(batch))
        rejections += int((special.kolmogorov(np.sqrt(cell.size) * vectors.ks_distance(ordered)) < LEVEL).sum())
    return record.replace(rejections=(rejections,))


def _ljung_box_rate(cell: Cell, record: Record, rng: np.random.Generator) -> Record:
    """On the raw values, as in the paper."""
    n, rejections = cell.size, np.zeros(len(LAGS), int)
    for batch in _samples(cell, rng):
        series = batch[..., :-1] if cell.workload == "dirichlet" else batch[..., None]
        degrees = series.shape[-1] ** 2 * np.array(LAGS)
        factor = 1 if cell.workload == "dirichlet" else (n + 2) / n
        for sample in series:
            centred = np.ascontiguousarray(sample.T)
            centred -= centred.mean(axis=1, keepdims=True)
            statistics = vectors.portmanteau(vectors.lagged_products(centred.T), n) * factor
            rejections += special.chdtrc(degrees, statistics) < LEVEL
    return record.replace(rejections=tuple(rejections.tolist()))


def _region(cell: Cell, record: Record, rng: np.random.Generator) -> Record:
    """The declared domain on a grid. Whole shapes are added, since some methods take nothing else."""
    low, high = sorted(cell.shapes)
    whole = [shape for shape in (1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0) if low <= shape <= high]
    axis = sorted({*(float(f"{shape:.3g}") * 1.0001 for shape in np.geomspace(low, high, cell.size)), *whole})
    generator = subject_of(cell)
    taken = [generator.refusal(replace(cell.case, shapes=(a, b))) is None for b in axis for a in axis]
    return record.replace(axis=tuple(axis), taken="".join("1" if each else "0" for each in taken))


MEASURES: dict[str, Callable[[Cell, Record, np.random.Generator], Record]] = {
    Measure.ITERATIONS: _iterations,
    Measure.UNIFORMS: _uniforms,
    Measure.OPERATIONS: _operations,
    Measure.KS: _ks,
    Measure.KS_RATE: _ks_rate,
    Measure.LJUNG_BOX_RATE: _ljung_box_rate,
    Measure.REGION: _region,
}
