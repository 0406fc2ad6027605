"""JAX, on the CPU."""

import functools
from typing import Any

import numpy as np

from betabench.model.facts import Owner
from betabench.model.shapes import Case
from betabench.subjects.base import Source, Subject


@functools.cache
def _compiled() -> Any:
    import jax

    jax.config.update("jax_platforms", "cpu")
    jax.config.update("jax_enable_x64", True)
    return jax.jit(lambda seed, a, b, size: jax.random.beta(jax.random.key(seed), a, b, (size,)), static_argnums=3)


class Jax(Subject):
    """In float64 like the others, though JAX's default is float32. Its compiling for each size is not timed."""

    name, label = "jax", "JAX"
    optional_module, extra = "jax", "jax"
    cost_known = False

    def source(self, case: Case) -> Source:
        beta, (a, b) = _compiled(), map(float, case.shapes)
        return lambda size, rng: np.asarray(beta(rng.integers(1 << 63), a, b, size))


SUBJECTS = [Jax().declaring("jax.random.beta of JAX, compiled for the CPU", owner=Owner.PEER)]
