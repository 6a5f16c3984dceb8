# Each target installs what it needs into .venv, at the versions in requirements.lock.
# BASE_PYTHON=… builds .venv from that interpreter. PYTHON=… uses one as it is and installs nothing.
# Users' text reaches the commands through the environment, so no shell or make expands it.
unexport PARAMS OUT BASE_PYTHON REPOSITORY PYODIDE LESSONS
export COOPAMC_PARAMS := $(value PARAMS)
export COOPAMC_OUT := $(value OUT)
export COOPAMC_BASE_PYTHON := $(value BASE_PYTHON)
export COOPAMC_REPOSITORY := $(value REPOSITORY)
export COOPAMC_PYODIDE := $(value PYODIDE)
export COOPAMC_LESSONS := $(value LESSONS)
export COOPAMC_PYTHON := $(PYTHON)
RUN = $(if $(PYTHON),"$$COOPAMC_PYTHON",.venv/bin/python)
export PYTHONPATH := $(CURDIR)$(if $(PYTHONPATH),:$(PYTHONPATH))
FIGURES = exec $(RUN) -m coopamc figures --out="$$COOPAMC_OUT" --params="$$COOPAMC_PARAMS"

.DEFAULT_GOAL := help
.NOTPARALLEL:
.PHONY: help figures extensions lab notebooks test test-commands test-browser test-colab test-released test-extensions test-lite diffs lint bench paper site curves lock

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "  make %-13s %s\n", $$1, $$2}' Makefile
	@echo 'Options: PARAMS="d=0.5 p_loss=1e-4"  OUT=runs/mine  PYTHON=python  BASE_PYTHON=python3.13'

figures: needs-core ## Regenerate Figs. 1-4
	@$(FIGURES)

extensions: needs-core ## Regenerate the figures that go past the paper
	@$(FIGURES) --extensions

lab: needs-lab ## Open the notebooks in JupyterLab
	$(RUN) -m jupyterlab notebooks/00_start_here.ipynb --ServerApp.root_dir=.

notebooks: needs-core ## Refresh the outputs stored in the notebooks
	@exec $(RUN) tools/run.py refresh_notebooks

test: needs-test ## Run the tests, the doctests and nbval
	$(RUN) -m pytest --nbval --nbval-current-env -n 2 --dist loadfile

test-commands: needs-test ## Check the committed Figs. 1-4, and run the commands in hard conditions
	$(RUN) -m pytest tests/end_to_end -n 2 --dist loadfile

test-browser: site needs-browser needs-lab needs-test ## Check the site and the sliders in Chromium
	$(RUN) -m pytest tests/browser -n 2

test-extensions: needs-test ## Check that the committed extension figures are current
	$(RUN) -m pytest tests/extensions

test-lite: needs-site needs-browser needs-test ## Run the lessons in JupyterLite, in Chromium
	$(RUN) -m pytest tests/browser/in_lite.py -s -x

test-colab: needs-test ## Run five Colab copies on Colab's package versions (installs them)
	$(RUN) -m pytest tests/hosted

test-released: needs-test ## Check the releases' results, notebooks and student copies
	$(RUN) -m pytest tests/handed_out -n 2

lint: needs-lint ## Run ruff, mypy and the check of the layers
	$(RUN) -m ruff check .
	$(RUN) -m ruff format --check .
	$(RUN) -m mypy
	$(RUN) -c "import importlinter.cli as cli; cli.lint_imports_command()"

diffs: needs-diffs ## Make git diff and merge notebooks cell by cell, with nbdime
	git config diff.jupyternotebook.command "'$$(command -v $(RUN))' -m nbdime.vcs.git.diffdriver diff"
	git config merge.jupyternotebook.driver "'$$(command -v $(RUN))' -m nbdime.vcs.git.mergedriver merge %O %A %B %L %P"

bench: needs-bench ## Measure speed and memory against baselines
	$(RUN) -m benchmarks

paper: needs-paper ## Typeset the report as build/paper.pdf
	@exec $(RUN) tools/run.py build_paper

site: needs-site ## Build the website in build/site
	@exec $(RUN) tools/run.py build_site

curves: needs-core ## Regenerate the stored PER curves from bits (several minutes)
	$(RUN) -m coopamc curves coopamc/link/data/soft.csv --decisions soft --seed 2008
	$(RUN) -m coopamc curves coopamc/link/data/hard.csv --decisions hard --seed 2008

lock: ## Pin the dependencies again (needs uv)
	uv pip compile --quiet --universal --python-version 3.11 --fork-strategy fewest --all-extras \
		--no-annotate --custom-compile-command "make lock" pyproject.toml -o requirements.lock
	sh tools/check_lock.sh

needs-%:
	@sh tools/venv.sh $*
