# Proves the fixed point with each C compiler. A failure is annotated at its Tya
# function, and both stages' C is kept for download. Beside that, Linux runs the
# linters and the tests, and macOS and Windows the bootstrap and the cases.
name: verify

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: verify-${{ github.ref }}
  cancel-in-progress: true

jobs:
  verify:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        cc: [gcc, clang]
    env:
      CC: ${{ matrix.cc }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-go@v6
        with:
          go-version-file: go.mod
      # Entries are named by their inputs, so an older cache is safe to start from.
      - uses: actions/cache@v5
        with:
          path: build/cache
          key: tyaboot-${{ runner.os }}-${{ matrix.cc }}-${{ hashFiles('go.mod', 'seed/**', 'selfhost/**', 'lib/**', 'runtime/**', 'bootstrap/smoke/**', 'bootstrap/gate/**') }}
          restore-keys: tyaboot-${{ runner.os }}-${{ matrix.cc }}-
      - run: make tyaboot
      - run: build/bin/tyaboot verify --junit build/junit.xml
      - uses: actions/upload-artifact@v6
        if: ${{ failure() }}
        with:
          name: stages-${{ matrix.cc }}
          path: |
            build/stage*/c*/
            build/failure.log
            build/junit.xml

  test:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-go@v6
        with:
          go-version-file: go.mod
      - run: bash .ci/run

  platforms:
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        runner: [macos-latest, windows-latest]
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-go@v6
        with:
          go-version-file: go.mod
      - if: runner.os == 'Windows'
        run: go run ./bootstrap/cmd/tyaboot toolchain install --from pip
      - run: go run ./bootstrap/cmd/tyaboot guests
      - run: go test -count=1 -timeout 45m ./seed ./checks/diagnostics
      - run: go test -count=1 -timeout 45m ./checks -run 'TestCases/(language|lib)'
