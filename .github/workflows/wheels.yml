# Untried: this workflow has not yet been run, and the extension module has been built only on x86-64 Linux.
name: wheels

on: workflow_dispatch

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm, macos-15, windows-2025]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
      - run: python -m pip install "cibuildwheel>=3,<4"
      - run: python -m cibuildwheel algorithms --output-dir wheels
        env:
          # One abi3 wheel serves both; the second Python only tests it. Numba has no wheels for musl.
          CIBW_BUILD: cp311-* cp313-*
          CIBW_SKIP: "*musllinux*"
          CIBW_ARCHS: auto64
          CIBW_ENVIRONMENT: BETADRAW_BUILD=required
          CIBW_TEST_COMMAND: python -c "import betadraw, sys; betadraw.beta(2, 5, 100000); assert 'numba' not in sys.modules"
      - uses: actions/upload-artifact@v7
        with:
          name: wheels-${{ matrix.runner }}
          path: wheels
