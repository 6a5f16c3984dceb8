# Each target installs what it needs into .venv, at the versions in requirements.lock.
# With PYTHON=… it uses that interpreter as it is and installs nothing.
ifdef PYTHON
RUN := "$(PYTHON)"
needs =
else
RUN := .venv/bin/python
needs = .venv/.has-$(1)
endif

# Users' text reaches the command through the environment, so no shell or make expands it.
unexport PARAMS OUT
export COOPAMC_PARAMS := $(value PARAMS)
export COOPAMC_OUT := $(value OUT)
export PYTHONPATH := $(CURDIR)$(if $(PYTHONPATH),:$(PYTHONPATH))
FIGURES = $(RUN) -m coopamc figures --out="$$COOPAMC_OUT" --params="$$COOPAMC_PARAMS"

.DEFAULT_GOAL := help
.NOTPARALLEL:
.PHONY: help figures extensions lab notebooks test test-browser lint bench site curves lock

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "  make %-13s %s\n", $$1, $$2}' Makefile
	@echo 'Options: PARAMS="d=0.5 p_loss=1e-4"  OUT=runs/mine  PYTHON=python'

figures: $(call needs,core) ## Regenerate Figs. 1-4
	@$(FIGURES)

extensions: $(call needs,core) ## Regenerate the figures that go past the paper
	@$(FIGURES) --extensions

lab: $(call needs,lab) ## Open the notebooks in JupyterLab
	$(RUN) -m jupyterlab notebooks/00_start_here.ipynb --ServerApp.root_dir=.

notebooks: $(call needs,core) ## Refresh the outputs stored in the notebooks
	$(RUN) tools/refresh_notebooks.py

test: $(call needs,test) ## Run the tests, the doctests and nbval
	$(RUN) -m pytest --nbval --nbval-current-env -n 2 --dist loadfile

test-browser: site $(call needs,browser) $(call needs,lab) $(call needs,test) ## Check the site and the sliders in Chromium
	$(RUN) -m pytest tests/browser

lint: $(call needs,lint) ## Run ruff and mypy
	$(RUN) -m ruff check .
	$(RUN) -m ruff format --check .
	$(RUN) -m mypy

bench: $(call needs,bench) ## Measure speed and memory against baselines
	$(RUN) -m benchmarks

site: $(call needs,site) ## Build the website in build/site
	$(RUN) tools/build_site.py

curves: $(call needs,core) ## Regenerate the stored PER curves from bits (several minutes)
	$(RUN) -m coopamc curves coopamc/link/data/soft.csv --decisions soft --seed 2008
	$(RUN) -m coopamc curves coopamc/link/data/hard.csv --decisions hard --seed 2008

lock: ## Pin the dependencies again (needs uv)
	uv pip compile --quiet --universal --python-version 3.11 --fork-strategy fewest --all-extras \
		--no-annotate --custom-compile-command "make lock" pyproject.toml -o requirements.lock

.venv/.created:
	@python3 -c 'import sys; sys.exit(sys.version_info < (3, 11) and "coopamc needs Python 3.11 or later; python3 is " + sys.version.split()[0])'
	python3 -m venv .venv
	@touch $@

.venv/.has-%: .venv/.created pyproject.toml requirements.lock
	@echo "Installing the pinned packages ($*) into .venv"
	@.venv/bin/python -m pip install --quiet -c requirements.lock -e '.$(if $(filter core,$*),,[$*])'
	@touch $@
