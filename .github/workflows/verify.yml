# Proves the fixed point with each C compiler. A failure is annotated at its Tya
# function, and both stages' C is kept for download.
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
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with:
          go-version-file: go.mod
      # Entries are named by their inputs, so an older cache is safe to start from.
      - uses: actions/cache@v4
        with:
          path: build/cache
          key: tyaboot-${{ runner.os }}-${{ matrix.cc }}-${{ hashFiles('go.mod', 'seed/**', 'selfhost/**', 'lib/**', 'runtime/**', 'bootstrap/smoke/**') }}
          restore-keys: tyaboot-${{ runner.os }}-${{ matrix.cc }}-
      - run: make tyaboot
      - run: build/bin/tyaboot verify --junit build/junit.xml
      - uses: actions/upload-artifact@v4
        if: ${{ failure() }}
        with:
          name: stages-${{ matrix.cc }}
          path: |
            build/stage*/c*/
            build/failure.log
            build/junit.xml
