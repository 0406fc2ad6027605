"""What users see of a method."""

import functools

from betadraw._algorithm import Algorithm
from betadraw._registry import find, names


class Method:
    """One way of generating beta variates. `betadraw.methods()` lists them.

    Examples
    --------
    >>> import betadraw
    >>> method = betadraw.methods()["bb"]
    >>> method.name, method.exact, method.engines
    ('bb', True, ('compiled', 'python'))
    """

    __slots__ = ("_algorithm",)

    def __init__(self, algorithm: Algorithm) -> None:
        self._algorithm = algorithm

    @property
    def name(self) -> str:
        """What `method=` takes."""
        return self._algorithm.name

    @property
    def reference(self) -> str:
        """Where the algorithm comes from."""
        return self._algorithm.reference

    @property
    def engines(self) -> tuple[str, ...]:
        """The engines that it runs on."""
        return self._algorithm.engines

    @property
    def error(self) -> str | None:
        """For an approximate method, the size of its error."""
        return self._algorithm.error

    @property
    def exact(self) -> bool:
        """Whether the law is exactly beta, but for rounding."""
        return self.error is None

    @property
    def domain(self) -> str:
        """The shapes that the method takes, in words."""
        return self._algorithm.domain_text

    def supports(self, a: float, b: float) -> bool:
        """Whether the method is right, and finishes, at these shapes.

        Examples
        --------
        >>> import betadraw
        >>> bb = betadraw.methods()["bb"]
        >>> bb.supports(2, 5), bb.supports(0.5, 5)
        (True, False)
        """
        return self._algorithm.supports(float(a), float(b))

    def expected_trials(self, a: float, b: float) -> float | None:
        """The mean number of trials a variate, in closed form; None if there is none.

        It is defined even where it is too large for the method to run.

        Examples
        --------
        >>> import betadraw
        >>> round(betadraw.methods()["johnk"].expected_trials(2, 2), 6)
        6.0
        """
        return self._algorithm.expected_trials(float(a), float(b))

    def __repr__(self) -> str:
        return f"<Method {self.name}: {self.domain}>"


@functools.cache
def _method(name: str) -> Method:
    return Method(find(name))


def methods() -> dict[str, Method]:
    """Every method, by name.

    Examples
    --------
    >>> import betadraw
    >>> johnk = betadraw.methods()["johnk"]
    >>> round(johnk.expected_trials(5, 5)), johnk.supports(50, 100)
    (252, False)
    """
    return {name: _method(name) for name in names()}
