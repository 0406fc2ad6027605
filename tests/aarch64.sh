#!/usr/bin/env bash
# make test-aarch64: an aarch64 Python under qemu-user must draw what this x86-64 one draws, and finish a small run.
# Usage: aarch64.sh PYTHON FOLDER. It needs Debian 12 and its qemu-user, and changes nothing outside FOLDER.
set -euo pipefail
command -v qemu-aarch64 >/dev/null || { echo "qemu-aarch64 is missing; install the package qemu-user" >&2; exit 2; }
python=$1
checkout=$(realpath "$(dirname "$0")/..")
mkdir -p "$2"/{apt/lists/partial,apt/archives/partial,root}
here=$(realpath "$2")

if [ ! -x "$here/root/usr/bin/python3.11" ]; then
    : >"$here/apt/status"
    apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o APT::Sandbox::User=root
        -o Dir::State="$here/apt" -o Dir::State::status="$here/apt/status" -o Dir::Cache="$here/apt")
    "${apt[@]}" update
    "${apt[@]}" -y --download-only --no-install-recommends install python3.11 libstdc++6
    for package in "$here"/apt/archives/*.deb; do dpkg -x "$package" "$here/root"; done
    "$python" -m compileall -qq "$here/root/usr/lib/python3.11" || true
fi
# An extension module built here would be for x86-64, so the emulated Python compiles with Numba.
BETADRAW_BUILD=none "$python" -m pip install --quiet --disable-pip-version-check --upgrade --target "$here/site" \
    --only-binary :all: --python-version 3.11 --platform manylinux_2_28_aarch64 --platform manylinux_2_27_aarch64 \
    --platform manylinux2014_aarch64 --constraint "$checkout/constraints.txt" "$checkout"

# With -0 this wrapper is sys.executable, so that worker processes are emulated too.
cat >"$here/python" <<END
#!/bin/sh
export PYTHONHOME="$here/root/usr" PYTHONPATH="$here/site"
exec qemu-aarch64 -cpu neoverse-n1 -L "$here/root" -0 "$here/python" "$here/root/usr/bin/python3.11" "\$@"
END
chmod +x "$here/python"

AARCH64_PYTHON="$here/python" "$python" -m pytest "$checkout/tests/algorithms/test_aarch64.py"
