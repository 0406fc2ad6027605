"""All that betabench may use of the library, beyond its public names. It is not for users, and may change."""

from betadraw._algorithm import Algorithm, Prepared, SetupError
from betadraw._auto import kernels as auto_kernels
from betadraw._auto import routes as auto_routes
from betadraw._auto import sizes as auto_sizes
from betadraw._auto.strips import tables as auto_tables
from betadraw._dirichlet import METHODS as DIRICHLET_METHODS
from betadraw._engines import ScalarAlgorithm, ScalarPrepared
from betadraw._jit import jitable, kernel
from betadraw._methods.inversion.unuran import SCIPY_PINV
from betadraw._methods.rejection.hung import HUNG, HUNG_EXP_LOG, HUNG_POW
from betadraw._methods.root_free.powers import prepare_power
from betadraw._prebuilt.loading import PREBUILT
from betadraw._registry import canonical, find, location, names
from betadraw._vectors.classical import prepare as prepare_dirichlet
from betadraw._vectors.classical import refusal as dirichlet_refusal

__all__ = [
    "DIRICHLET_METHODS",
    "HUNG",
    "HUNG_EXP_LOG",
    "HUNG_POW",
    "PREBUILT",
    "SCIPY_PINV",
    "Algorithm",
    "Prepared",
    "ScalarAlgorithm",
    "ScalarPrepared",
    "SetupError",
    "auto_kernels",
    "auto_routes",
    "auto_sizes",
    "auto_tables",
    "canonical",
    "dirichlet_refusal",
    "find",
    "jitable",
    "kernel",
    "location",
    "names",
    "prepare_dirichlet",
    "prepare_power",
]
