"""The extension module draws what Numba draws, and is used only when it should be."""

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import numpy as np
import pytest

import betadraw
from betabench.machine.kernels import prebuilt_sets
from betadraw._auto.kernels import MODULES
from betadraw._prebuilt.headers import write_headers
from support import needs_cc

SEEDED_HASH = Path(__file__).parents[2] / "installer" / "seeded_hash.py"
OBSERVATIONS = Path(__file__).with_name("observations.py")
C_FOLDER = Path(betadraw.__file__).with_name("_prebuilt")
IN_USE = "from betadraw._prebuilt.loading import PREBUILT; print(bool(PREBUILT.module), PREBUILT.about)"
SETS = prebuilt_sets()
pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not SETS, reason="there is no extension module; `make module` builds it"),
]


def run(*arguments, kernels="", **options):
    environment = os.environ | {"BETADRAW_KERNELS": kernels}
    return subprocess.run([sys.executable, *arguments], env=environment, capture_output=True, text=True, **options)


def test_each_instruction_set_gives_numbas_values():
    hashes = set()
    for way in ("numba", *SETS):
        done = run(SEEDED_HASH, kernels=way)
        assert done.stdout.split()[:1] == [way], done.stderr
        hashes.add(done.stdout.split()[1])
    assert len(hashes) == 1


def test_a_user_observes_the_same_with_the_module_and_without_it():
    with_module, without = (run(OBSERVATIONS, kernels=way) for way in (SETS[-1], "numba"))
    assert (with_module.stderr, without.stderr) == ("", "")
    (*ours, our_way), (*numbas, numbas_way) = with_module.stdout.splitlines(), without.stdout.splitlines()
    assert (our_way, numbas_way) == ("module", "numba")
    assert [pair for pair in zip(ours, numbas, strict=True) if pair[0] != pair[1]][:5] == []


def complaints(folder, *arguments):
    """What the C compiler says, with its warnings on."""
    (folder / "build.h").write_text('#define HAS_SSE2\n#define SOURCES ""\n')
    write_headers(folder)
    theirs = [f"-isystem{each}" for each in (sysconfig.get_path("include"), np.get_include())]
    warnings = ["-Wall", "-Wextra", "-Wconversion", "-Wshadow", "-Wstrict-prototypes"]
    command = ["cc", "-O1", *warnings, *theirs, f"-I{C_FOLDER}", f"-I{folder}", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True).stderr


@needs_cc
def test_the_c_compiles_without_a_warning(tmp_path):
    assert complaints(tmp_path, "-c", *C_FOLDER.glob("*.c")) == ""


STAND_IN = """
int betadraw_NAME_sse2(long long *result) {
    *result = strcmp("NAME", "route") && strcmp("NAME", "survey_weights") ? 1 : atoi(getenv("CHOICE"));
    return strcmp("NAME", getenv("FAILING")) == 0;
}
"""
EACH_KERNEL_FAILS = """
import os, native, numpy as np, pytest
from betadraw._auto.sizes import *
rng = np.random.default_rng(1)
for kernels, choice, call in [
    ("one_beta", 0, lambda: native.quick_beta(rng, 2, 5, None)),
    ("one_beta", 0, lambda: native.one_beta(rng.bit_generator.capsule, 2, 5)),
    ("route few_equal_betas", SINGLY, lambda: native.quick_beta(rng, 2, 5, 9)),
    ("fill_powers", BY_POWERS, lambda: native.quick_beta(rng, 2, 5, 9)),
    ("fill_johnk", BY_JOHNK, lambda: native.quick_beta(rng, 2, 5, 9)),
    ("fill_ratios", BY_GAMMAS, lambda: native.quick_beta(rng, 2, 5, 9)),
    ("table_length build_strips fill_strips", 64, lambda: native.quick_beta(rng, 2, 5, 9000)),
    ("few_betas", 0, lambda: native.quick_beta(rng, [2, 3], 5, None)),
    ("fill_ratios", 0, lambda: native.quick_beta(rng, [2] * 900, 5, None)),
    ("fill_log_ratios", 0, lambda: native.quick_beta(rng, [2] * 900, 5, None, True, float, None)),
    ("survey_weights few_vectors", PLAIN, lambda: native.quick_dirichlet(rng, [2, 5], None)),
    ("fill_shares", PLAIN, lambda: native.quick_dirichlet(rng, [2, 5], 900)),
    ("fill_exponential_shares", ONES, lambda: native.quick_dirichlet(rng, [2, 5], 900)),
    ("fill_shares_by_logs", BY_LOGS, lambda: native.quick_dirichlet(rng, [2, 5], 900)),
]:
    os.environ.update(CHOICE=str(choice), FAILING="")
    assert call() is not None
    for os.environ["FAILING"] in kernels.split():
        with pytest.raises(RuntimeError, match="a kernel of betadraw failed"):
            call()
"""


@needs_cc
@pytest.mark.skipif(sys.platform != "linux", reason="it links as Linux does")
def test_the_failure_of_any_kernel_is_raised(tmp_path):
    stand_ins = "".join(STAND_IN.replace("NAME", name) for name in MODULES)
    (tmp_path / "stand_ins.c").write_text(f"#include <stdlib.h>\n#include <string.h>\n{stand_ins}")
    assert complaints(tmp_path, "-shared", "-fPIC", "-o", "native.so", "stand_ins.c", *C_FOLDER.glob("*.c")) == ""
    assert run("-c", EACH_KERNEL_FAILS, cwd=tmp_path).stderr == ""


@needs_cc
@pytest.mark.parametrize(
    ("statement", "refused"),
    [
        ("if (kernel_route(kernels, 2.0, 5.0, 10, &route)) return NULL;", False),
        ("kernel_route(kernels, 2.0, 5.0, 10, &route);", True),
        ("if (kernel_route(kernels, 2.0, 10, &route)) return NULL;", True),
        ("if (kernel_route(kernels, 2.0, 10, 5.5, &route)) return NULL;", True),
        ("if (kernel_one_beta(kernels, NULL, 2.0, 5.0, &route)) return NULL;", True),
        ("if (kernel_route(kernels, 2.0, 5.0, 10, &route)) Py_RETURN_NONE;", True),
    ],
)
def test_the_compiler_checks_calls_of_kernels_and_refuses_an_unportable_return(statement, refused, tmp_path):
    function = f"PyObject *f(const Kernels *kernels) {{ int64_t route; {statement} return NULL; }}"
    (source := tmp_path / "trial.c").write_text(f'#define NO_IMPORT_ARRAY\n#include "native.h"\n{function}\n')
    assert bool(complaints(tmp_path, "-c", source)) == refused


@pytest.mark.parametrize("source", ["_auto/routes.py", "_prebuilt/native.c"])
def test_a_module_older_than_its_source_is_not_used(source, tmp_path):
    package = tmp_path / "betadraw"
    shutil.copytree(Path(betadraw.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    assert run("-c", IN_USE, cwd=tmp_path).stdout.split() == ["True", SETS[-1]]
    with (package / source).open("a") as file:
        file.write("\n")
    assert run("-c", IN_USE, cwd=tmp_path).stdout.split()[:2] == ["False", source]


def test_an_unknown_way_is_refused_with_the_known_ones():
    done = run("-c", "import betadraw", kernels="mmx")
    assert done.returncode
    assert all(word in done.stderr.splitlines()[-1] for word in ("BETADRAW_KERNELS", "mmx", "numba", *SETS))
