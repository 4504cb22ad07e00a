# Random problems at default settings. `$(BUILD)/stress --help` lists what STRESS_OPTIONS may hold.
STRESS_OPTIONS ?=
STRESS_OBJECTS := $(call objects_of,$(filter-out %/main.c,$(wildcard tests/stress/*.c)))

.PHONY: stress
stress: $(BUILD)/stress ## solve 2,000 random problems, and list those that fail
	$(BUILD)/stress $(STRESS_OPTIONS)

$(BUILD)/stress: $(BUILD)/tests/stress/main.o $(STRESS_OBJECTS) $(BUILD)/liblddflow.a
	$(CC) $(ALL_CFLAGS) $(LDFLAGS) $^ $(LIBS) -o $@

$(BUILD)/tests/test_stress: $(BUILD)/tests/test_stress.o $(STRESS_OBJECTS) $(BUILD)/tests/support.a \
                            $(BUILD)/liblddflow.a
	$(CC) $(ALL_CFLAGS) $(LDFLAGS) $^ $(LIBS) $(call query,--libs check) -o $@
