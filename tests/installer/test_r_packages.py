"""The pinned R builds a package with the system's compiler, by the line that betabench gives."""

import shlex
import shutil
import subprocess
import tarfile
from pathlib import Path

import pytest

from betabench.machine.pinned import pinned
from betabench.model.cell import Cell
from betabench.plan.cells import planned_record
from betabench.subjects.installing import r_package_line
from betabench.subjects.r.base import RSubject
from support import needs_cc, needs_r

ROOT = Path(__file__).parents[2]
DESCRIPTION = "Package: halves\nVersion: 1.0\nTitle: Halves\nDescription: It halves.\nLicense: BSD_3_clause\n"
FILES = {
    "DESCRIPTION": f"{DESCRIPTION}Author: betabench\nMaintainer: betabench <test@example.org>\n",
    "NAMESPACE": "useDynLib(halves)\nexport(half)\n",
    "R/half.R": 'half <- function(x) .Call("half", x, PACKAGE = "halves")\n',
    "src/half.c": "#include <Rinternals.h>\nSEXP half(SEXP x) { return Rf_ScalarReal(Rf_asReal(x) / 2); }\n",
}


def local_repository(folder):
    for name, text in FILES.items():
        (path := folder / "halves" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    (contents := folder / "repository" / "src" / "contrib").mkdir(parents=True)
    with tarfile.open(contents / "halves_1.0.tar.gz", "w:gz") as archive:
        archive.add(folder / "halves", "halves")
    (contents / "PACKAGES").write_text("Package: halves\nVersion: 1.0\n")
    return (folder / "repository").as_uri()


@pytest.mark.slow
@needs_cc
@pytest.mark.skipif(not pinned().rscript or not shutil.which("make"), reason="the pinned R is not installed")
def test_the_line_installs_a_package_with_c_code_in_the_pinned_r(tmp_path):
    rscript, flag, code = shlex.split(r_package_line("halves"))
    # Only the mirror and the library are ours, so that no host is contacted and the pinned R stays as it is.
    (library := tmp_path / "library").mkdir()
    mirror = f'chooseCRANmirror <- function(ind) options(repos = "{local_repository(tmp_path)}")'
    code = f'{mirror}; .Library <- "{library}"; {code}; library(halves, lib.loc = .Library); cat("\\n", half(5))'
    done = subprocess.run([ROOT / rscript, flag, code], capture_output=True, text=True)
    assert done.stdout.split()[-1:] == ["2.5"], done.stderr


@needs_r
def test_a_cell_that_lacks_its_package_says_how_to_install_it(monkeypatch):
    absent = RSubject("absent", "Absent", "noSuchPackage", ("fixed",))
    monkeypatch.setattr("betabench.plan.cells.subject_of", lambda cell: absent)
    note = planned_record(Cell("time", "absent", "library", (2.0, 5.0), 10), 10).note
    assert note.endswith(r_package_line("noSuchPackage"))
    assert 'install.packages("noSuchPackage"' in note
