"""The GNU Scientific Library."""

from betabench.subjects.c.building import Shim
from betabench.subjects.c.peer import ShimSubject

_TEXT = """
#include <stdint.h>
#include <gsl/gsl_randist.h>

int draw(double a, double b, size_t n, uint64_t seed, double *out) {
    static gsl_rng *bits;
    if (!bits) bits = gsl_rng_alloc(gsl_rng_mt19937);
    if (seed) gsl_rng_set(bits, seed);
    for (size_t i = 0; i < n; i++) out[i] = gsl_ran_beta(bits, a, b);
    return 0;
}
"""


class Gsl(ShimSubject):
    """On MT19937, its default bit generator."""

    name, label = "gsl", "GSL"
    shim = Shim("c", _TEXT, "gsl/gsl_version.h", "GSL_VERSION", ("-lgsl", "-lgslcblas", "-lm"))
    packages = "libgsl-dev from Debian, or gsl from conda-forge or Homebrew"


SUBJECTS = [Gsl().declaring("gsl_ran_beta of the GNU Scientific Library")]
