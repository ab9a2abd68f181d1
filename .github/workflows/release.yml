name: Release

on:
  push:
    tags: ["v*"]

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
          # A program that is built on an old Linux also runs on newer ones.
          - { os: ubuntu-22.04, name: linux-x86_64 }
          - { os: ubuntu-22.04-arm, name: linux-aarch64 }
          - { os: macos-latest, name: macos-aarch64 }
          - { os: windows-latest, name: windows-x86_64 }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    env:
      FOLDER: pds-${{ github.ref_name }}-${{ matrix.name }}
    steps:
      # The wheel's licence files are symbolic links.
      - run: git config --global core.symlinks true
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95

      - name: Build the command, and check it against the tag
        run: |
          cargo install --locked --path crates/pds-tool --root "$FOLDER" --no-track
          test "$("$FOLDER/bin/pds" --version)" = "pds ${GITHUB_REF_NAME#v}"
          "$FOLDER/bin/pds" sample -r 0.01 | "$FOLDER/bin/pds" verify - -r 0.01

      - name: Pack it with its man pages and completions
        run: |
          "$FOLDER/bin/pds" man "$FOLDER/share/man/man1"
          mkdir "$FOLDER/completions" dist
          for shell in bash fish powershell zsh; do
            "$FOLDER/bin/pds" completions "$shell" > "$FOLDER/completions/$shell"
          done
          cp CHANGELOG.md LICENSE-APACHE LICENSE-MIT "$FOLDER"
          tar -czf "dist/$FOLDER.tar.gz" "$FOLDER"

      # One wheel serves every Python from 3.10 on. On Linux, this builds in a manylinux container.
      - uses: PyO3/maturin-action@v1
        with:
          rust-toolchain: "1.95"
          manylinux: "2_28"
          args: --release --locked --manifest-path crates/pds-py/Cargo.toml --out dist

      - name: Try the wheel
        run: |
          python -m pip install dist/*.whl
          python -c "import pds_sampling as pds; assert pds.verify(pds.sample((30, 20), 0.5), (30, 20), 0.5)"

      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: dist/
          if-no-files-found: error

  draft:
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - name: Attach the files to a draft release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: gh release create "$GITHUB_REF_NAME" dist/* --draft --verify-tag --notes "See CHANGELOG.md for what is new, and how to upgrade."
