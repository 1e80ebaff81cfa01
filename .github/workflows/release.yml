# Each runner builds one target's share. Merging them gives the bytes of a
# single `make release`, and fails unless all six made the same C.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

env:
  # The version of Go decides tyaboot's bytes, so every job must have the same.
  GO_VERSION: "1.26.8"
  TYA_ZIG_FROM: pip

jobs:
  share:
    runs-on: ubuntu-latest
    strategy:
      matrix:
        target: [aarch64-linux, aarch64-macos, aarch64-windows, x86_64-linux, x86_64-macos, x86_64-windows]
    env:
      TYA_ZIG_HOME: ${{ github.workspace }}/build/zig
      ZIG_GLOBAL_CACHE_DIR: ${{ github.workspace }}/build/zig-cache
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-go@v6
        with:
          go-version: ${{ env.GO_VERSION }}
      - name: Compare the tag with the version
        if: github.ref_type == 'tag'
        run: |
          version=$(sed -n 's/^version = "\(.*\)"$/\1/p' selfhost/tya.toml)
          if [ "$GITHUB_REF_NAME" != "v$version" ]; then
            echo "::error file=selfhost/tya.toml::the tag is $GITHUB_REF_NAME, and the version is $version"
            exit 1
          fi
      - uses: actions/cache@v5
        with:
          path: |
            build/zig
            build/zig-cache
          key: zig-${{ matrix.target }}-${{ hashFiles('toolchain/zig/pins.toml') }}
      - run: go run ./bootstrap/cmd/tyaboot release --target ${{ matrix.target }}
      - uses: actions/upload-artifact@v6
        with:
          name: share-${{ matrix.target }}
          path: build/dist
          if-no-files-found: error

  merge:
    needs: share
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-go@v6
        with:
          go-version: ${{ env.GO_VERSION }}
      - uses: actions/download-artifact@v7
        with:
          pattern: share-*
          path: build/shares
      - name: Merge, sign if there is a key, and verify
        env:
          SECRET_KEY: ${{ secrets.MINISIGN_SECRET_KEY }}
          PUBLIC_KEY: ${{ vars.MINISIGN_PUBLIC_KEY }}
          TYA_RELEASE_KEY_PASSWORD: ${{ secrets.MINISIGN_PASSWORD }}
        run: |
          go build -o build/bin/tyaboot ./bootstrap/cmd/tyaboot
          if [ -n "$SECRET_KEY" ]; then
            export TYA_RELEASE_KEY="$RUNNER_TEMP/minisign.key"
            (umask 077 && printf '%s\n' "$SECRET_KEY" > "$TYA_RELEASE_KEY")
          fi
          build/bin/tyaboot release merge build/shares/*
          build/bin/tyaboot release verify build/dist --public-key "$PUBLIC_KEY"
      - uses: actions/upload-artifact@v6
        with:
          name: release
          path: build/dist
      - name: Draft the release on GitHub
        if: github.ref_type == 'tag'
        env:
          GH_TOKEN: ${{ github.token }}
        run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag build/dist/*
