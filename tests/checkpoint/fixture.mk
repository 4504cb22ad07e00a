# A released format's fixture is never written again: this is for the first version of a new format.
CHECKPOINT_FORMAT = $(shell sed -n 's/.*LDD_ARCHIVE_FORMAT = \([0-9]*\).*/\1/p' src/output/archive.h)

.PHONY: checkpoint-fixture
checkpoint-fixture: $(BUILD)/lddflow
	$< run tests/checkpoint/case.yaml -o $(BUILD)/checkpoint-fixture --set time.end=0.5 --quiet
	install -D -m 644 -t tests/checkpoint/format-$(CHECKPOINT_FORMAT) \
	    $(addprefix $(BUILD)/checkpoint-fixture/,checkpoint.ldd balance.csv effort.csv)
