# The speed benchmarks. docs/performance.md describes the variables.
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
