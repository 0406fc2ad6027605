"""Small calls as people write them. A row of the workload "written" holds the number of one."""

from typing import Literal, NamedTuple

from betabench.model.shapes import Shapes, show_number


class WrittenCall(NamedTuple):
    function: Literal["beta", "dirichlet"]
    arguments: str
    """As source code. subjects/written/base.py gives the values of the names in it."""
    as_function: bool = False
    """Whether betadraw's side calls the function, and not the method of its Generator."""
    log: bool = False
    """Whether that function is asked for logarithms. NumPy has none, so it draws plain values, as a yardstick."""

    @property
    def numpy_text(self) -> str:
        return f"rng.{self.function}({self.arguments})"

    @property
    def text(self) -> str:
        """The call on betadraw's side."""
        if not self.as_function:
            return self.numpy_text
        options = "rng=rng, log=True" if self.log else "rng=rng"
        return f"betadraw.{self.function}({self.arguments}, {options})"


# Stored results hold these numbers, so a changed call needs a new one.
CALLS = {
    1: WrittenCall("beta", "2, 5"),
    2: WrittenCall("beta", "2.0, 5.0, (4, 2)"),
    3: WrittenCall("beta", "a=2.0, b=5.0"),
    4: WrittenCall("beta", "a=0.5, b=0.5, size=10"),
    5: WrittenCall("beta", "a_float32, b_int64"),
    6: WrittenCall("beta", "2, 5, size=n_int64"),
    7: WrittenCall("beta", "2, 5, size=[2, 3]"),
    8: WrittenCall("beta", "[1, 2.5, 3], (4, 5, 6)"),
    9: WrittenCall("beta", "wins + 1, losses + 1"),
    10: WrittenCall("beta", "a_float32s, b_float32s"),
    11: WrittenCall("beta", "a_strided, b_strided"),
    12: WrittenCall("beta", "a, 5"),
    13: WrittenCall("beta", "a_column, b"),
    14: WrittenCall("beta", "a, b, size=(3, 5)"),
    15: WrittenCall("beta", "a_0d, b_0d"),
    16: WrittenCall("beta", "2, 5", as_function=True),
    17: WrittenCall("beta", "a, b", as_function=True),
    18: WrittenCall("dirichlet", "[0.5, 2.0, 3.0]"),
    19: WrittenCall("dirichlet", "(0.5, 2.0, 3.0), 5"),
    20: WrittenCall("dirichlet", "[1, 1, 1], size=1"),
    21: WrittenCall("dirichlet", "wins + 1"),
    22: WrittenCall("dirichlet", "alpha=a, size=(2, 3)"),
    23: WrittenCall("dirichlet", "[0.01, 0.01, 0.01]"),
    24: WrittenCall("dirichlet", "a", as_function=True),
    25: WrittenCall("dirichlet", "[0.001] * 3, 1000", as_function=True, log=True),
    26: WrittenCall("dirichlet", "[0.01] * 50, 1000", as_function=True, log=True),
}


def call_of(row: Shapes) -> WrittenCall:
    return CALLS[int(row[0])]


def show_call(row: Shapes) -> str:
    """The call's text; or only its number, if a later release added it."""
    return call_of(row).text if row[0] in CALLS else f"call {show_number(row[0])}"
