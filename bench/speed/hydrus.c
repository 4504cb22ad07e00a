/* HYDRUS-1D beside lddflow on a year of weather: time and accuracy. */
#include "files.h"
#include "process.h"
#include "table.h"
#include "trial.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Counted from 0, in HYDRUS's T_LEVEL.OUT. */
enum { TIME_COLUMN = 0, BOTTOM_COLUMN = 10, EVAPORATION_COLUMN = 18 };

typedef struct {
    double seconds;
    double evaporation, base; /* totals in cm */
} year;

/* The start of the last line of `text` that starts with a number. */
static const char *last_row(const char *text) {
    const char *last = "";
    for (const char *line = text; (line = strchr(line, '\n'));) {
        line += 1 + strspn(line + 1, " ");
        last = *line >= '0' && *line <= '9' ? line : last;
    }
    return last;
}

static double number_in(const char *row, int column) {
    for (; column > 0; column--) {
        row += strcspn(row, " ,\n");
        row += strspn(row, " ,");
    }
    return *row == '\n' ? NAN : number_after(row, "");
}

static double final_balance(const char *table, const char *name) {
    const char *heading = strstr(table, name);
    int column = 0;
    for (const char *c = table; heading && c < heading; c++) {
        column += *c == ',';
    }
    return heading ? number_in(last_row(table), column + 1) : NAN;
}

static year read_own_year(const bench *b, const trial *own) {
    char folder[PATH_MAX], path[PATH_MAX];
    char *table = read_text(path_of(path, "%s/balance.csv", results_folder(b, folder)));
    const year found = {own->best.seconds, final_balance(table, ",surface_evaporation,"),
                        final_balance(table, ",base,")};
    free(table);
    return found;
}

/* HYDRUS's exit status does not show whether it gave up, so its table must reach `end_time`. */
static year run_hydrus(bench *b, const char *project, double end_time) {
    char folder[PATH_MAX], log[PATH_MAX], path[PATH_MAX];
    copy_folder(project, path_of(folder, "%s/hydrus", b->scratch));
    remove_tree(path_of(path, "%s/T_LEVEL.OUT", folder));
    const char *arguments[] = {b->hydrus, ".", NULL};
    const process_end end =
        run_process(&(process){arguments, folder, path_of(log, "%s/log", b->scratch), .threads = 1});
    char *table = read_text(path);
    const char *row = last_row(table);
    year found = {end.seconds, number_in(row, EVAPORATION_COLUMN), number_in(row, BOTTOM_COLUMN)};
    if (end.status != 0 || !(number_in(row, TIME_COLUMN) >= end_time)) {
        explain_failure("HYDRUS-1D", end.status, log);
        b->failures++;
        found = (year){NAN, NAN, NAN};
    }
    free(table);
    return found;
}

static year read_reference(const bench *b) {
    char path[PATH_MAX];
    char *text = read_text(path_of(path, "%s/cases/weather-year/expect.json", b->shared));
    const year found = {NAN, number_after(text, "\"surface_evaporation\": ["),
                        number_after(text, "\"base\": [")};
    free(text);
    return found;
}

static void print_year(const char *name, year found, year reference, double hydrus_seconds) {
    row_start(name);
    cell_figure(found.seconds);
    cell_figure(found.seconds / hydrus_seconds);
    cell_percent(found.evaporation - reference.evaporation, reference.evaporation);
    cell_percent(found.base - reference.base, reference.base);
    row_end();
}

void report_hydrus(bench *b) {
    char path[PATH_MAX], project[PATH_MAX];
    problem weather_year;
    if (!*b->hydrus) {
        fputs("bench: skipping HYDRUS-1D, as HYDRUS is not set\n", stderr);
        return;
    }
    if (!is_readable(path_of(project, "%s/peers/hydrus-weather-year", b->shared))) {
        fprintf(stderr, "bench: skipping HYDRUS-1D, as there is no %s; set SHARED\n", project);
        return;
    }
    if (!find_weather_year(b, &weather_year, path)) {
        return;
    }
    trial own = {&weather_year, .threads = 1};
    year hydrus = {NAN, NAN, NAN};
    for (int repeat = 0; repeat < b->repeats; repeat++) {
        run_trial(b, &own);
        if (own.verdict != FINISHED) {
            return;
        }
        const year next = run_hydrus(b, project, own.best.end_time);
        hydrus = next.seconds >= hydrus.seconds ? hydrus : next;
    }
    const year reference = read_reference(b);
    printf(
        "\n## HYDRUS-1D\n\nweather-year. Errors are those of the year's totals, against a converged run.\n");
    table_start("program | seconds | over HYDRUS-1D | error of evaporation | error of drainage");
    print_year("HYDRUS-1D", hydrus, reference, hydrus.seconds);
    print_year("lddflow", read_own_year(b, &own), reference, hydrus.seconds);
}
