import importlib
import os
import pkgutil

import pytest
from hypothesis import HealthCheck, settings

from betabench.store.runs import SHIPPED_RESULTS, find_runs

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=int(os.environ.get("EXAMPLES", 25)),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# Hypothesis takes constants from whichever of our modules are loaded, so its examples would depend on the test order.
for package in map(importlib.import_module, ("betadraw", "betabench")):
    for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
        if not module.name.endswith("__main__"):
            importlib.import_module(module.name)


def _fail_if_skipped(report, node):
    if report.skipped and os.environ.get("NO_SKIPS") and not node.get_closest_marker("outside_ci"):
        report.outcome, report.longrepr = "failed", f"NO_SKIPS is set, and this was skipped: {report.longrepr[-1]}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    return _fail_if_skipped((yield), item)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    return _fail_if_skipped((yield), collector)


@pytest.fixture(autouse=True, scope="session")
def calibration_of_its_own(tmp_path_factory):
    """Tests run side by side, which is no guide to this computer when it is quiet."""
    with pytest.MonkeyPatch.context() as patch:
        folder = tmp_path_factory.mktemp("calibration")
        patch.setenv("XDG_CONFIG_HOME", str(folder))
        patch.setattr("click.get_app_dir", lambda name: str(folder))
        yield


@pytest.fixture(autouse=True, scope="session")
def less_work():
    """A full run gets fewer workers, and a reader's report is set beside one published run and not all of them."""
    (published,) = SHIPPED_RESULTS.glob("amd-epyc-znver1/*-ae8c")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("betabench.plan.plan.Plan.workers", property(lambda plan: 2 if plan.quick else 3))
        patch.setattr("betabench.runner.quiet_stage._EXTRA_WORKERS", 1)
        patch.setattr("betabench.render.report.shipped_published", lambda warn: find_runs(published, warn))
        yield
