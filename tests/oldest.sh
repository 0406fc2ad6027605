#!/usr/bin/env bash
# Tests the oldest Python and the lower bounds of pyproject.toml, in an environment of their own.
# Usage, from the top of the checkout: tests/oldest.sh FOLDER [PYTEST ARGUMENTS]
set -euo pipefail
here=$1
shift

# The oldest Numba must compile the kernels. test_prebuilt.py sets it beside the module that `make module` built.
export BETADRAW_BUILD=none BETADRAW_KERNELS=numba

python3.11 -m venv "$here"
"$here/bin/python" - >"$here/bounds.txt" <<'END'
import re, tomllib
project = tomllib.load(open("pyproject.toml", "rb"))["project"]
for requirement in project["dependencies"] + project["optional-dependencies"]["fleet"]:
    print(re.sub(r"(\[.*\])?>=", "==", requirement))
END
"$here/bin/python" -m pip install --quiet --disable-pip-version-check --only-binary :all: --constraint "$here/bounds.txt" \
    --editable ".[dev]"

[ $# -gt 0 ] || set -- tests/algorithms
"$here/bin/python" -m pytest -rs "$@"
