"""What every peer promises. A new peer inherits this, and one that is not installed is a visible skip."""

import numpy as np
import pytest

from betabench.model.shapes import Case
from betabench.subjects.catalogue import names, subject
from support import assert_beta

INSTALLED_BY_CI = {"r"}
"""Of those that can be missing. Under NO_SKIPS it is a failure if one of these is."""


def peer_case(peer):
    marks = [pytest.mark.skip(reason=f"{peer.name}: {reason}")] if (reason := peer.missing()) else []
    if peer.name not in INSTALLED_BY_CI:
        marks.append(pytest.mark.outside_ci)
    return pytest.param(peer, marks=marks, id=peer.name)


@pytest.mark.parametrize("peer", [peer_case(each) for each in map(subject, names()) if each.foreign])
def test_each_peer_draws_the_law(peer):
    workload = "fixed" if "fixed" in peer.workloads else peer.workloads[0]
    rows = {"dirichlet": (2.0, 1.5, 3.5), "written": (1.0,)}  # the first written call is beta(2, 5)
    case = Case(rows.get(workload, (2.0, 5.0)), peer.engines[0], workload)
    values = np.asarray(peer.source(case)(5000, np.random.default_rng(1)))
    assert_beta(values[:, 0] if workload == "dirichlet" else values, 2, 5)
    assert peer.timer(case, 10, np.random.default_rng(1))(1) > 0
