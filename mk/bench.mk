# Benchmarks. They need KMPS_TEST_DATA (see docs/performance.md), and a quiet machine.

PEERS := $(abspath $(TARGET_DIR))/peers
BENCH := $(CARGO) bench --locked -p kmps-benches

.PHONY: peers bench bench-own
peers:
	benches/peers/install.sh $(PEERS)

# Beside each peer, on the same input. `make bench ONLY=motif` runs one group.
bench: tool peers
	@set -e; : > $(PEERS)/ratios.tsv; \
	for group in $(or $(ONLY),score scan find motif nearest dictionary learn python); do \
	    KMPS_PYTHON=$(PEERS)/bin/python $(BENCH) --bench peers-$$group > $(PEERS)/last.tsv; \
	    tee -a $(PEERS)/ratios.tsv < $(PEERS)/last.tsv; \
	done
	$(PEERS)/bin/python benches/peers/report.py $(PEERS)/ratios.tsv $(PEERS)/ratios.svg

# kmps alone.
bench-own: tool
	$(BENCH) $(addprefix --bench ,$(or $(ONLY),score scan motif nearest consensus learn compare formats))
