"""What a subject declares about itself, so that no general code keeps a list of subjects."""

from dataclasses import dataclass, field
from enum import StrEnum, auto

from betabench.model.engines import PYTHON


class Owner(StrEnum):
    OURS = auto()
    PEER = auto()
    """Another project's. If it fails its check, that is a finding and no fault of the run."""
    USER = auto()


class Role(StrEnum):
    ALGORITHM = auto()
    WRAPPER = auto()
    """Another library's generators do most of its work."""
    DEFAULT = auto()
    """It is betadraw's default, through one of its interfaces."""
    BUILT_IN = auto()
    """It is the usual choice in its language, so others are measured against it."""
    PRIMITIVE = auto()
    """It is a loop that gives the price of one operation."""


@dataclass(frozen=True)
class Facts:
    summary: str = ""
    owner: Owner = Owner.OURS
    language: str = PYTHON
    calls_python: bool = False
    """Whether its time depends on the interpreter, though its engine is not interpreted."""
    compiled_only: bool = False
    """Whether it stays out of the interpreted view, where library code otherwise stands too."""
    varies_as: str = ""
    """The engine whose variance between runs it has, if that is not its own."""
    role: Role = Role.ALGORITHM
    chooses: bool = False
    """Whether it hands the work to one of several algorithms, and so stays out of a contest between them."""
    library: str = ""
    """Its name in a summary of libraries, if that is not its label."""
    place: int = 99
    """Its place in such a summary."""
    in_summary: bool = True
    """False leaves it to its own paper's tables. Wherever it ties with the default or beats it, that is still told."""
    stand_in: str = ""
    """If a paper ran this very generator, the method of ours under whose name its printed figures are filed."""
    interface_to: str = ""
    """The method of the library to which it is only another way in."""
    instruction_set: str = ""
    """If it is the default held to one instruction set, that set's name for readers, such as AVX2."""
    threads: int = 1
    """How many threads it draws on."""
    restyles: str = ""
    """The method of which it is a rewriting, if it exists only to measure what the style of the code costs."""
    style: str = ""
    """That style, in words that can follow "with"."""
    whole_session: bool = False
    """Whether that style is one that all the methods of a study would share, as a version of R is."""
    vectorises: str = ""
    """The method that it is, if it is one written again on vectors."""
    caveats: dict[str, str] = field(default_factory=dict)
    """A sentence for each make of CPU on which its times mislead."""
