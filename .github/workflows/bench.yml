# Untried: this workflow has not yet been run on GitHub, and betabench has not been run on macOS, or on Windows but for Wine.
name: bench

on:
  workflow_dispatch:
    inputs:
      target:
        description: The make target
        type: choice
        options: [bench, bench-all]

permissions:
  contents: read

jobs:
  measure:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm, macos-15, windows-2025]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
      - run: choco install make --no-progress
        if: runner.os == 'Windows'
      - run: make ${{ inputs.target }} RESULTS=new-results REPORTS=new-reports
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: results-${{ matrix.runner }}
          path: new-results

  report:
    needs: measure
    if: ${{ !cancelled() }}
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
      # Results merge by copying folders.
      - uses: actions/download-artifact@v8
        with:
          pattern: results-*
          merge-multiple: true
          path: results
      - run: make report
      - uses: actions/upload-artifact@v7
        with:
          name: report
          # reports/.files lists what was rendered. Without it, `betabench report` will not write there again.
          include-hidden-files: true
          path: |
            reports
            results
