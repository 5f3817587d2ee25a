PYTHON ?= python3
BIN := .venv/bin

.PHONY: setup compiled demo test test-quick lint benchmark

setup: .venv/installed

.venv/installed: requirements-dev.txt setup.py
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint requirements-dev.txt \
		--editable '.[operator,dask,mujoco,kilted,test,lint]'
	touch $@

demo: setup
	@out=runs/demo-$$(date +%Y%m%d-%H%M%S)-$$$$ && \
	$(BIN)/netmfg swarm demo --set tick_rate=60 --out $$out && \
	$(BIN)/netmfg report $$out

# Where Python may not write bytecode, each of the many nodes would compile the package anew.
compiled: setup
	$(BIN)/python -m compileall -q netmfg_ros

# Tests on DDS mostly wait, so they share the cores among more workers than there are cores.
test: compiled
	$(BIN)/pytest -m crowded
	$(BIN)/pytest -m "not crowded" -n 4 --maxschedchunk 1

test-quick: compiled
	$(BIN)/pytest -m "not dds" -n auto --maxprocesses 8 --maxschedchunk 8

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmark: setup
	for name in iteration growth ticks; do $(BIN)/python benchmarks/$$name.py || exit 1; done
