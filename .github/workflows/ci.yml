name: Tests and installers

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, command: bash .ci/run }
          - { os: windows-latest, command: python run.py test }
          - { os: macos-latest, command: python run.py test }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: ${{ matrix.command }}

  build:
    if: github.ref_type == 'tag'
    runs-on: ubuntu-latest
    container: python:3.11-bookworm
    steps:
      - uses: actions/checkout@v4
      - name: The tag names the version
        run: grep -F "\"${GITHUB_REF_NAME#v}\"" lsdesk/version.py
      - name: Get the tools
        run: |
          git config --global --add safe.directory '*'
          apt-get update
          apt-get install --yes --no-install-recommends nsis gcc-mingw-w64-x86-64-win32 librsvg2-bin icoutils patchelf
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: python3 packaging/build_windows.py
      - run: python3 packaging/build_linux.py
      - uses: actions/upload-artifact@v4
        with:
          name: installers
          path: dist/

  trial:
    needs: build
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: installers
          path: dist/
      - if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install --yes ./dist/*.deb
          xvfb-run --auto-servernum /opt/lsdesk/runtime/python -B packaging/trial/trial.py trial
      - if: runner.os == 'Windows'
        shell: pwsh
        run: |
          Start-Process (Get-Item dist\*-setup.exe) /S -Wait
          & "$env:LOCALAPPDATA\Programs\lsdesk\runtime\python.exe" packaging\trial\trial.py trial

  release:
    needs: [test, trial]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: installers
      - name: Draft the release
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          sha256sum lsdesk* > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --draft --generate-notes lsdesk* SHA256SUMS
