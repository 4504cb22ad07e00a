# The speed benchmarks. SECTIONS may name some of: cases peers strips size schemes projection.
#   REPEATS                   runs of which the best counts
#   QUICK=1                   a few steps of each problem, to see that the benchmarks work
#   SHARED                    the folder with cases/weather-year and the peers' inputs in peers/
#   PARFLOW, MPIEXEC, HYDRUS  the paths of installed programs; those not given are skipped
#   PARFLOW_INPUTS            folders that hold CASE-RANKS.pfidb, with spaces between them
SHARED ?= ../shared
REPEATS ?= $(if $(QUICK),1,3)
PARFLOW_INPUTS ?= $(SHARED)/peers/parflow
SPEED = $(BUILD)/speed
SPEED_OBJECTS := $(call objects_of,$(filter-out %/probe.c,$(wildcard bench/speed/*.c)))

# Binding would pin the driver to one core, and with it every program that it starts.
.PHONY: bench
bench: ## measure speed, scaling and memory, as Markdown tables
	@$(MAKE) -s $(IN_PARALLEL) all $(SPEED)/bench $(SPEED)/probe >&2
	@env -u OMP_PROC_BIND -u OMP_PLACES -u GOMP_CPU_AFFINITY $(SPEED)/bench --lddflow='$(BUILD)/lddflow' \
	    --probe='$(SPEED)/probe' --scratch='$(SPEED)' --shared='$(SHARED)' --repeats='$(REPEATS)' \
	    --parflow='$(PARFLOW)' --mpiexec='$(MPIEXEC)' --hydrus='$(HYDRUS)' \
	    --parflow-inputs='$(PARFLOW_INPUTS)' $(if $(QUICK),--quick) $(SECTIONS)

$(SPEED)/bench: $(SPEED_OBJECTS) $(BUILD)/liblddflow.a
	@mkdir -p $(@D)
	$(CC) $(ALL_CFLAGS) $(LDFLAGS) $^ $(LIBS) -o $@

$(SPEED)/probe: $(BUILD)/bench/speed/probe.o $(BUILD)/liblddflow.a
	@mkdir -p $(@D)
	$(CC) $(ALL_CFLAGS) $(LDFLAGS) $^ $(PROGRAM_LIBS) -o $@
