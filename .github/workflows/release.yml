# On a version tag, builds every platform and attaches the npm tarballs and wheels to a GitHub release.
name: Release

on:
  push:
    tags: ["v[0-9]+.[0-9]+.[0-9]+"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      matrix:
        include:
          - { platform: linux-x64, runner: ubuntu-24.04 }
          - { platform: linux-arm64, runner: ubuntu-24.04-arm }
          - { platform: darwin-x64, runner: macos-15-intel }
          - { platform: darwin-arm64, runner: macos-15 }
          - { platform: win32-x64, runner: windows-2025, suffix: .exe }
    runs-on: ${{ matrix.runner }}
    env:
      BINARY: target/release/ogbuild${{ matrix.suffix }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: rustup update stable --no-self-update && rustup default stable
      - run: pip install --constraint tests/e2e/requirements.txt maturin
      - name: Build the binary and its wheel
        run: |
          flags=(--release --out wheels)
          if [[ $RUNNER_OS == Linux ]]; then
            # Linked statically, it asks nothing of a build image's libc.
            flags+=(--compatibility manylinux2014 -- -C target-feature=+crt-static)
          fi
          maturin build "${flags[@]}"
      - name: Check that it has the tag's version and builds the sample site
        run: |
          test "$("$BINARY" --version)" = "ogbuild ${GITHUB_REF_NAME#v}"
          "$BINARY"
          test -s out/og/index.png
      - uses: actions/upload-artifact@v5
        with:
          name: binary-${{ matrix.platform }}
          path: ${{ env.BINARY }}
          if-no-files-found: error
      - uses: actions/upload-artifact@v5
        with:
          name: wheel-${{ matrix.platform }}
          path: wheels/*.whl
          if-no-files-found: error

  # Every tarball is packed on Linux, since a Windows checkout may give the launcher CRLF line ends.
  release:
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 22
      - uses: actions/download-artifact@v6
        with:
          path: built
      - name: Pack the npm tarballs
        run: |
          for binary in built/binary-*/ogbuild*; do
            folder=$(dirname "$binary")
            node npm/pack.js --binary "$binary" --platform "${folder#built/binary-}" --out tarballs
          done
      - run: gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes tarballs/*.tgz built/wheel-*/*.whl
        env:
          GH_TOKEN: ${{ github.token }}
