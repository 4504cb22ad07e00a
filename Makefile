BUILD ?= build
CFLAGS ?= -O2 -g

WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla -Wformat=2
PACKAGES := yaml-0.1 muparser openblas
ALL_CPPFLAGS = -Iinclude -Isrc -D_GNU_SOURCE $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(PACKAGES))) $(CPPFLAGS)
ALL_CFLAGS = -std=c11 -fopenmp -fPIC -fvisibility=hidden -fno-math-errno $(WARNINGS) $(CFLAGS)
LIBS = $(shell pkg-config --libs $(PACKAGES)) -lcsv -lm

# A *_simd.c file is compiled once per instruction set; src/base/isa.h picks one at run time.
ISAS := base $(if $(findstring x86_64,$(shell $(CC) -dumpmachine)),avx2 avx512)
ISA_FLAGS_avx2 := -mavx2 -mfma
ISA_FLAGS_avx512 := -mavx512f -mavx512dq -mavx512vl -mavx512bw -mfma

SOURCES := $(wildcard src/*/*.c src/*/*/*.c)
CLI_SOURCES := $(filter src/cli/%,$(SOURCES))
SIMD_SOURCES := $(filter %_simd.c,$(SOURCES))
LIB_OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(filter-out $(CLI_SOURCES) $(SIMD_SOURCES),$(SOURCES))) \
               $(foreach isa,$(ISAS),$(SIMD_SOURCES:%.c=$(BUILD)/%.$(isa).o))
TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/test_*.c))
TEST_SUPPORT := $(patsubst %.c,$(BUILD)/%.o,$(wildcard tests/support/*.c))

.PHONY: all test clean
.SECONDARY:
all: $(BUILD)/lddflow

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(ALL_CPPFLAGS) $(ALL_CFLAGS) -MMD -MP -c $< -o $@

define isa_rule
$$(BUILD)/%.$(1).o: %.c
	@mkdir -p $$(@D)
	$$(CC) $$(ALL_CPPFLAGS) -DLDD_ISA=$(1) $$(ALL_CFLAGS) -ffp-contract=fast $$(ISA_FLAGS_$(1)) -MMD -MP -c $$< -o $$@
endef
$(foreach isa,$(ISAS),$(eval $(call isa_rule,$(isa))))

$(BUILD)/liblddflow.a: $(LIB_OBJECTS)
	$(RM) $@
	$(AR) rcs $@ $^

$(BUILD)/lddflow: $(CLI_SOURCES:%.c=$(BUILD)/%.o) $(BUILD)/liblddflow.a
	$(CC) $(ALL_CFLAGS) $(LDFLAGS) $^ $(LIBS) -o $@

$(BUILD)/tests/support.a: $(TEST_SUPPORT)
	$(RM) $@
	$(AR) rcs $@ $^

$(BUILD)/tests/test_%: $(BUILD)/tests/test_%.o $(BUILD)/tests/support.a $(BUILD)/liblddflow.a
	$(CC) $(ALL_CFLAGS) $(LDFLAGS) $^ $(LIBS) $(shell pkg-config --libs check) -o $@

test: $(TESTS)
	@set -e; for test in $(TESTS); do LDDFLOW=$(abspath $(BUILD)/lddflow) $$test; done

clean:
	$(RM) -r $(BUILD)

-include $(wildcard bench/*.mk bench/*/*.mk tests/*/*.mk)
-include $(shell find $(BUILD) -name '*.d' 2>/dev/null)
