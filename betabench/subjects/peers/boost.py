"""Boost.Random."""

from betabench.subjects.c.building import Shim
from betabench.subjects.c.peer import ShimSubject

_TEXT = """
#include <stdint.h>
#include <boost/random/beta_distribution.hpp>
#include <boost/random/mersenne_twister.hpp>

static boost::random::mt19937_64 bits;

extern "C" int draw(double a, double b, size_t n, uint64_t seed, double *out) {
    if (seed) bits.seed(seed);
    boost::random::beta_distribution<double> beta(a, b);
    for (size_t i = 0; i < n; i++) out[i] = beta(bits);
    return 0;
}
"""


class Boost(ShimSubject):
    """On the 64-bit Mersenne Twister."""

    name, label = "boost", "Boost"
    shim = Shim("c++", _TEXT, "boost/version.hpp", "BOOST_LIB_VERSION")
    packages = "libboost-dev from Debian, libboost-headers from conda-forge, or boost from Homebrew"


SUBJECTS = [Boost().declaring("beta_distribution of Boost.Random")]
