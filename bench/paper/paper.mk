# After one whole run, `make paper STUDIES="cost parallel"` repeats only those; bench/paper/measure names them.
PAPER = $(BUILD)/paper

.PHONY: paper
paper: ## reproduce the tables and plots of the LDD paper in build/paper
	@$(PROVIDE) build plot
ifndef LIST_PACKAGES
	@$(MAKE) -s $(IN_PARALLEL) all
	bench/paper/measure $(BUILD)/lddflow $(PAPER) $(STUDIES)
	bench/paper/derive $(PAPER)
	cd $(PAPER) && gnuplot --default-settings '$(CURDIR)/bench/paper/figures.gp'
	bench/paper/tabulate $(PAPER) > $(PAPER)/tables.md
	@cat $(PAPER)/tables.md
	@echo "These tables are in $(PAPER)/tables.md, beside the plots."
endif
