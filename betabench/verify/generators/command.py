"""`betabench verify`: every check on every pair, spread over the cores."""

from collections.abc import Callable

from betabench.machine.cores import usable_cores
from betabench.machine.isolation import Pool, Workers
from betabench.machine.progress import Progress
from betabench.model.errors import InputError
from betabench.subjects.base import Subject
from betabench.verify.generators.looks import Limits, shared_limits
from betabench.verify.generators.reporting import Report
from betabench.verify.generators.request import Request, usable_generators
from betabench.verify.generators.verification import Verification
from betabench.verify.outcome import Checked, Status, overall

Say = Callable[[str], None]


def opening_line(seed: int, limit: float, early_limit: float | None = None) -> str:
    early = f" ({early_limit:.2g} in the first, smaller samples)" if early_limit else ""
    return (
        f"Seed {seed}. A test fails at p < {limit:.2g}{early}, "
        "which keeps the chance of any false alarm under 1 in 1,000."
    )


def _planned(request: Request, generators: list[Subject]) -> list[Verification]:
    verifications = [Verification(generator, request) for generator in generators]
    if not any(each.pairs for each in verifications):
        refusal = generators[0].refusal(request.cases(generators[0])[0])
        raise InputError(f"{generators[0].name} takes none of these shapes: {refusal[1] if refusal else ''}")
    return [each for each in verifications if each.pairs]


def _run_pass(verification: Verification, report: Report, pool: Workers, limits: Limits, say: Say) -> None:
    pairs = verification.next_pass()
    stage = f"{verification.generator.name}, {max(pair.looks[0].draws for pair in pairs):,} draws"
    progress = Progress(stage, sum(len(pair.chunks_to_draw()) for pair in pairs))
    outcomes = verification.run_pass(pairs, pool, limits)

    def lines_of_next_failure() -> list[str]:
        with progress:  # while the bar is live, it would send what is printed to standard error
            for failed in outcomes:
                progress.advance()
                if failed and (lines := report.failure_lines(failed)):
                    return lines
        return []

    while lines := lines_of_next_failure() or report.held_back_lines():
        say("\n".join(lines))


def _status(verifications: list[Verification]) -> Status:
    statuses = [checked.status for each in verifications for checked in each.results]
    # One of ours may decline every shape, among the many that are checked; the user's own may not.
    if any(each.unfinished or not (each.results or each.generator.cost_known) for each in verifications):
        statuses.append(Status.UNDECIDED)
    return overall(statuses or [Status.UNDECIDED])


def verify(
    request: Request, say: Say, elsewhere: Callable[[list[Subject]], Workers] | None = None
) -> tuple[Status, list[Checked]]:
    """The exit status and the failed checks, so far if Ctrl-C stops it. `elsewhere` gives other machines' workers."""
    generators = usable_generators(request)
    for name in request.on_other_engines():
        say(f"Warning: {name} does not run on the engine {request.engine}, so it is checked on its own.")
    verifications = _planned(request, generators)
    early_tests, final_tests = (sum(each.most_tests(final) for each in verifications) for final in (False, True))
    limits = shared_limits(early_tests, final_tests)
    say(opening_line(request.seed, limits.final, limits.early if early_tests else None))
    waiting = [(each, Report(each, passes_too=len(request.names) == 1)) for each in verifications]
    try:
        with Pool(usable_cores()) as local, Pool(1) as one_process:
            pool = elsewhere(generators) if elsewhere else local
            while waiting:
                verification, report = waiting[0]
                verification.load(pool)
                while verification.next_pass():
                    workers = one_process if verification.needs_one_process(pool) else pool
                    _run_pass(verification, report, workers, limits, say)
                say("\n".join(report.closing_lines()))
                del waiting[0]
    except KeyboardInterrupt:
        if waiting:
            say("\n".join(waiting[0][1].closing_lines()))
        if not_begun := waiting[1:]:
            say(f"Interrupted, with {len(not_begun)} of {len(verifications)} generators not begun.")
    return _status(verifications), [checked for each in verifications for checked in each.results if checked.failures]
