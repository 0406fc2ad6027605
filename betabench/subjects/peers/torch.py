"""PyTorch, on the CPU."""

import functools
from collections.abc import Callable

import numpy as np

from betabench.model.facts import Owner
from betabench.model.shapes import Case
from betabench.subjects.base import Source, Subject, Timer, timer_of


class Torch(Subject):
    """In float64 like the others, though PyTorch's default is float32, and on one thread."""

    name, label = "torch", "PyTorch"
    optional_module, extra = "torch", "torch"

    @staticmethod
    def _beta(rng: np.random.Generator) -> Callable[[float, float, int], np.ndarray]:
        import torch

        torch.set_num_threads(1)
        torch.manual_seed(int(rng.integers(1 << 63)))

        def beta(a: float, b: float, size: int) -> np.ndarray:
            shapes = (torch.tensor(each, dtype=torch.float64) for each in (a, b))
            return torch.distributions.Beta(*shapes, validate_args=False).sample((size,)).numpy()

        return beta

    def source(self, case: Case) -> Source:
        seeded, (a, b) = functools.lru_cache(maxsize=1)(self._beta), case.shapes
        return lambda size, rng: seeded(rng)(a, b, size)

    def timer(self, case: Case, size: int, rng: np.random.Generator) -> Timer:
        return timer_of(self._beta(rng), *case.shapes, size)


SUBJECTS = [Torch().declaring("torch.distributions.Beta of PyTorch, on the CPU", owner=Owner.PEER)]
