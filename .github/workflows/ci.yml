name: CI

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:
    inputs:
      publish:
        description: Publish the site to GitHub Pages
        type: boolean
        default: false

permissions:
  contents: read

# Runs that may publish take turns, so that a slow check cannot finish after that of a later push.
concurrency:
  group: ${{ (github.event_name == 'push' || inputs.publish) && 'publish' || github.run_id }}
  cancel-in-progress: false

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: requirements.lock
      - run: make lint
      - run: make test
      - run: make test-commands
      - run: make figures
      - run: make paper
      - run: make test-released
      - run: make test-extensions
      - run: make test-browser REPOSITORY="$GITHUB_SERVER_URL/$GITHUB_REPOSITORY"
      - run: make test-lite LESSONS="04 12"
      - run: make test-colab
      - uses: actions/upload-artifact@v7
        with:
          name: colab
          path: build/site/colab
      - uses: actions/upload-pages-artifact@v5
        with:
          path: build/site

  conda:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    defaults:
      run:
        shell: bash -el {0}  # A login shell activates the environment.
    steps:
      - uses: actions/checkout@v7
      - uses: mamba-org/setup-micromamba@v3
        with:
          environment-file: environment.yml
      - run: make figures PYTHON=python
      - run: make test PYTHON=python

  wheel:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: python -m pip wheel --no-deps --wheel-dir dist .
      - run: python -m pip install -c requirements.lock dist/*.whl
        shell: bash
      - run: coopamc figures
        working-directory: ${{ runner.temp }}

  publish:
    if: inputs.publish || (github.event_name == 'push' && vars.PUBLISH_SITE == 'true')
    needs: check
    runs-on: ubuntu-latest
    permissions:
      contents: write
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0
      - run: sh tools/check_publish_order.sh
      - run: git switch --orphan colab
      - uses: actions/download-artifact@v7
        with:
          name: colab
      - name: Put the Colab copies where the site's links point
        run: |
          git add -- *.ipynb
          git -c user.name=coopamc -c user.email= commit -m "Colab copies of $GITHUB_SHA"
          git push --force origin colab
      - id: deploy
        uses: actions/deploy-pages@v5
