"""What every peer that is installed promises. A new peer inherits this."""

import numpy as np
import pytest

from betabench.model.shapes import Case
from betabench.subjects.catalogue import names, subject
from support import assert_beta

PEERS = [each for each in map(subject, names()) if each.foreign and "fixed" in each.workloads and not each.missing()]


@pytest.mark.parametrize("peer", PEERS, ids=lambda peer: peer.name)
def test_each_peer_draws_the_law(peer):
    case = Case((2.0, 5.0), peer.engines[0])
    assert_beta(peer.source(case)(5000, np.random.default_rng(1)), 2, 5)
    assert peer.timer(case, 10, np.random.default_rng(1))(1) > 0
