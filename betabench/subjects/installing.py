"""The one line that installs what a subject lacks."""

from betabench.machine.pinned import pinned
from betabench.subjects.base import Subject
from betabench.subjects.r.base import RSubject
from betabench.subjects.r.session import r_version

PINNED_RSCRIPT = ".pinned/study/bin/Rscript"
"""From the top of the checkout. Results hold no absolute path."""


def r_package_line(package: str) -> str:
    """The first mirror is CRAN's own. The pinned R is given its own library, since it is timed with no other."""
    rscript, library = (PINNED_RSCRIPT, ", .Library") if pinned().rscript else ("Rscript", "")
    return f"{rscript} -e 'chooseCRANmirror(ind = 1); install.packages(\"{package}\"{library})'"


def install_line(generator: Subject) -> str:
    """It is empty where no one line serves every system."""
    if isinstance(generator, RSubject) and r_version("stats"):
        return r_package_line(generator.package)
    if generator.extra:
        return f"{'.venv/bin/pip' if pinned().prefix else 'pip'} install {generator.optional_module}"
    return ""


def why_missing(generator: Subject) -> str | None:
    """Why it cannot run on this machine, and how to mend that."""
    reason = generator.missing()
    line = install_line(generator) if reason else ""
    return f"{reason}; install it with: {line}" if line else reason
