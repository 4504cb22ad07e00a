#include "trial.h"

#include "files.h"
#include "process.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *const phase_names[PHASES] = {"setup",        "curves", "assembly", "coarse",
                                         "strip_solves", "outer",  "output"};

typedef struct {
    const char *words[8 + 6 * MAX_SETTINGS];
    int count;
} command;

static void add_settings(command *line, const char *const settings[MAX_SETTINGS]) {
    for (int i = 0; i < MAX_SETTINGS && settings[i]; i++) {
        line->words[line->count++] = "--set";
        line->words[line->count++] = settings[i];
    }
}

static command compose(const bench *b, const trial *t, const char *folder) {
    command line = {{t->probed ? b->probe : b->lddflow, "run", t->problem->path, "-o", folder}, 5};
    add_settings(&line, t->problem->settings);
    if (b->quick) {
        add_settings(&line, t->problem->quick);
    }
    add_settings(&line, t->settings);
    return line;
}

static double member(const char *json, const char *name) {
    char label[64];
    snprintf(label, sizeof label, "\"%s\":", name);
    return number_after(json, label);
}

static double count_cells(const char *summary) {
    double cells = NAN;
    for (const char *axis = summary; (axis = strstr(axis, "\"cells\":")); axis++) {
        cells = (isnan(cells) ? 1 : cells) * member(axis, "cells");
    }
    return cells;
}

static figures read_figures(const char *summary, const char *printed, double seconds, double peak_bytes) {
    figures found = {.seconds = seconds,
                     .peak_bytes = peak_bytes,
                     .cells = count_cells(summary),
                     .strips = member(summary, "strips"),
                     .threads = member(summary, "threads"),
                     .end_time = member(summary, "end_time"),
                     .steps = member(summary, "steps"),
                     .rejected_steps = member(summary, "rejected_steps"),
                     .linearisations = member(summary, "linearisations"),
                     .sweeps = member(summary, "sweeps"),
                     .balance_error = member(summary, "balance_error")};
    for (int i = 0; i < DOUBLINGS; i++) {
        char name[32];
        snprintf(name, sizeof name, "shared_%d", 1 << i);
        found.shared_seconds[i] = member(printed, name);
        snprintf(name, sizeof name, "tasks_%d", 1 << i);
        found.tasks[i] = member(printed, name);
    }
    for (int i = 0; i < PHASES; i++) {
        found.phases[i] = member(summary, phase_names[i]);
    }
    return found;
}

static verdict judge(process_end end, const char *summary) {
    if (end.status == 0 && strstr(summary, "\"status\": \"finished\"")) {
        return FINISHED;
    }
    return end.timed_out ? TIMED_OUT : end.status == LDD_NOT_SOLVED ? NOT_SOLVED : FAILED;
}

char *results_folder(const bench *b, char path[PATH_MAX]) {
    return path_of(path, "%s/results", b->scratch);
}

void run_trial(bench *b, trial *t) {
    const bool first = t->verdict == UNTRIED;
    if (!first && t->verdict != FINISHED) {
        return;
    }
    char folder[PATH_MAX], log[PATH_MAX], path[PATH_MAX];
    remove_tree(results_folder(b, folder));
    const command line = compose(b, t, folder);
    const process_end end = run_process(&(process){line.words, .log = path_of(log, "%s/log", b->scratch),
                                                   .threads = t->threads, .limit = t->limit});
    char *summary = read_text(path_of(path, "%s/summary.json", folder)), *printed = read_text(log);
    const verdict outcome = judge(end, summary);
    if (outcome == FINISHED && (first || end.seconds < t->best.seconds)) {
        t->best = read_figures(summary, printed, end.seconds, end.peak_bytes);
    }
    if (first || outcome != TIMED_OUT) { /* a repeat that is slower than the limit is just not the best */
        t->verdict = outcome;
    }
    if (t->verdict != FINISHED) {
        t->best = read_figures("", "", NAN, NAN);
    }
    if (outcome == FAILED || (outcome != FINISHED && t->limit == 0)) {
        explain_failure(t->problem->name, end.status, log);
        b->failures++;
    }
    free(summary);
    free(printed);
}

void run_trials(bench *b, trial *trials, int count) {
    for (int repeat = 0; repeat < b->repeats; repeat++) {
        for (int i = 0; i < count; i++) {
            run_trial(b, &trials[i]);
        }
    }
}
