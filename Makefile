PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
DEMO := build/demo

# Kernels and language tables are compiled when installing, so a change to their sources installs again.
COMPILED := $(shell find linguistics indexes search -name '*.pyx' -o -path '*/lang/*' -type f ! -path '*/compiled/*')

.PHONY: demo test lint tables clean

demo: $(VENV)/installed
	rm -rf $(DEMO)
	$(BIN)/pesquisa index examples/documents.jsonl --index $(DEMO)/index
	$(BIN)/pesquisa search "negociaciones entre ministros" --index $(DEMO)/index -k 2 --explain
	$(BIN)/pesquisa search "vaccination against flu" --index $(DEMO)/index -k 2
	$(BIN)/pesquisa run examples/topics.tsv --index $(DEMO)/index --output $(DEMO)/run.txt
	$(BIN)/pesquisa eval examples/qrels.txt $(DEMO)/run.txt -m num_q -m map -m recip_rank -m ndcg_cut.10

test: $(VENV)/tools
	$(BIN)/pytest -n auto

lint: $(VENV)/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/basedpyright --pythonpath $(BIN)/python

$(VENV)/installed: pyproject.toml setup.py $(COMPILED)
	test -x $(BIN)/python || $(PYTHON) -m venv $(VENV)
	@echo "Compiling the kernels and the language tables takes a few minutes."
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/tools: $(VENV)/installed
	$(BIN)/pip install --quiet $$($(BIN)/python -c "$(call listed,['project']['optional-dependencies']['test'])")
	touch $@

# Compiles the tables again without the kernels: make tables STEPS=families
tables: $(VENV)/installed
	$(BIN)/pip install --quiet $$($(BIN)/python -c "$(call listed,['build-system']['requires'])")
	$(BIN)/python -m pesquisa.linguistics.build $(STEPS)

clean:
	rm -rf $(VENV) build dist *.egg-info linguistics/lang/*/compiled
	find linguistics indexes search -name '*.so' -delete

listed = import tomllib; print(*tomllib.load(open('pyproject.toml', 'rb'))$(1))
