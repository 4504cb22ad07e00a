#include "cli/sweep_table.h"

#include <errno.h>
#include <math.h>
#include <string.h>

enum { ALWAYS = 0, NEVER = 1 << 30, STATUS_WIDTH = 9 };

typedef struct {
    const char *name;    /* in the CSV file */
    size_t offset;       /* of a double in trial_result */
    const char *heading; /* on standard output, as is the rest */
    unsigned shown;      /* ALWAYS, NEVER or a TABLE_ flag */
    int width, digits;
    char style; /* printf's f, e or g */
} column;

#define AT(member) offsetof(trial_result, member)
static const column COLUMNS[] = {
    {"time_reached", AT(time), NULL, NEVER, 0, 0, 0},
    {"steps", AT(steps), "steps", ALWAYS, 5, 0, 'f'},
    {"rejected_steps", AT(rejected_steps), NULL, NEVER, 0, 0, 0},
    {"iterations", AT(iterations), NULL, NEVER, 0, 0, 0},
    {"iterations_per_step", AT(iterations_per_step), "iter/step", ALWAYS, 9, 2, 'f'},
    {"rate", AT(rate), "rate", TABLE_STEP_RATE, 9, 4, 'g'},
    {"rate_iterations", AT(rate_iterations), NULL, NEVER, 0, 0, 0},
    {"mean_rate", AT(mean_rate), "mean rate", TABLE_MEAN_RATE, 9, 4, 'f'},
    {"sweeps", AT(sweeps), NULL, NEVER, 0, 0, 0},
    {"gmres_iterations", AT(gmres_iterations), NULL, NEVER, 0, 0, 0},
    {"gmres_per_iteration", AT(gmres_per_iteration), "gmres/iter", ALWAYS, 10, 1, 'f'},
    {"error_l2", AT(error_l2), "error L2", TABLE_ERRORS, 8, 2, 'e'},
    {"error_max", AT(error_max), "error max", TABLE_ERRORS, 9, 2, 'e'},
    {"balance_error", AT(balance_error), "balance", ALWAYS, 7, 1, 'e'},
    {"L_used", AT(stabilisation), "L", TABLE_L, 7, 3, 'g'},
    {"lambda_used", AT(lambda), "lambda", TABLE_LAMBDA, 7, 3, 'g'},
    {"strips_used", AT(strips), NULL, NEVER, 0, 0, 0},
    {"threads_used", AT(threads), NULL, NEVER, 0, 0, 0},
    {"seconds", AT(seconds), "seconds", ALWAYS, 7, 3, 'f'},
    {"seconds_per_iteration", AT(seconds_per_iteration), NULL, NEVER, 0, 0, 0},
    {"condition_undivided", AT(condition_undivided), "cond whole", TABLE_CONDITIONS, 10, 5, 'g'},
    {"condition_strip_max", AT(condition_strip_max), "cond strip", TABLE_CONDITIONS, 10, 5, 'g'},
};
static const column *const COLUMNS_END = COLUMNS + sizeof COLUMNS / sizeof *COLUMNS;

static double value_of(const column *of, const trial_result *result) {
    return *(const double *)((const char *)result + of->offset);
}

/* ---- Standard output ---- */

static bool is_shown(const study_table *table, const column *of) {
    return of->shown == ALWAYS || (of->shown & table->extra);
}

static const char *short_key(const char *key) {
    static const char prefix[] = "solver.";
    return strncmp(key, prefix, sizeof prefix - 1) == 0 ? key + sizeof prefix - 1 : key;
}

static void print_figure(const column *of, double value) {
    if (isnan(value)) {
        printf("  %*s", of->width, "-");
    } else {
        printf(of->style == 'f'   ? "  %*.*f"
               : of->style == 'e' ? "  %*.*e"
                                  : "  %*.*g",
               of->width, of->digits, value);
    }
}

/* Prints the headings if there is no result. */
static void print_row(const study_table *table, const trial_result *result) {
    for (size_t i = 0; i < table->key_count; i++) {
        printf("%-*s  ", table->key_widths[i], result ? table->keys[i].value : short_key(table->keys[i].key));
    }
    printf("%-*s", STATUS_WIDTH, result ? trial_outcome_name(result->outcome) : "status");
    for (const column *each = COLUMNS; each < COLUMNS_END; each++) {
        if (is_shown(table, each) && result) {
            print_figure(each, value_of(each, result));
        } else if (is_shown(table, each)) {
            printf("  %*s", each->width, each->heading);
        }
    }
    putchar('\n');
}

/* ---- CSV ---- */

static void write_text(FILE *file, const char *text) {
    const char *quote = text[strcspn(text, ",\"\r\n")] ? "\"" : "";
    fprintf(file, ",%s", quote);
    for (; *text; text++) {
        fprintf(file, *text == '"' ? "\"%c" : "%c", *text);
    }
    fputs(quote, file);
}

static void write_number(FILE *file, double value) {
    if (isnan(value)) {
        fputc(',', file);
    } else {
        fprintf(file, ",%.10g", value);
    }
}

static void write_key_names(const study_table *table, FILE *file) {
    fputs("run", file);
    for (size_t i = 0; i < table->key_count; i++) {
        write_text(file, table->keys[i].key);
    }
}

static void write_key_values(const study_table *table, FILE *file) {
    fprintf(file, "%zu", table->rows);
    for (size_t i = 0; i < table->key_count; i++) {
        write_text(file, table->keys[i].value);
    }
}

static bool is_written(const study_table *table, const column *of) {
    return of->shown != TABLE_CONDITIONS || (table->extra & TABLE_CONDITIONS);
}

static int condition_columns(const study_table *table) {
    return table->extra & TABLE_CONDITIONS ? table->most_strips : 0;
}

static void write_result_names(const study_table *table) {
    write_key_names(table, table->csv);
    write_text(table->csv, "status");
    for (const column *each = COLUMNS; each < COLUMNS_END; each++) {
        if (is_written(table, each)) {
            write_text(table->csv, each->name);
        }
    }
    for (int strip = 0; strip < condition_columns(table); strip++) {
        fprintf(table->csv, ",condition_strip_%d", strip);
    }
    fputs(",message\n", table->csv);
}

static void write_result(const study_table *table, const trial_result *result) {
    write_key_values(table, table->csv);
    write_text(table->csv, trial_outcome_name(result->outcome));
    for (const column *each = COLUMNS; each < COLUMNS_END; each++) {
        if (is_written(table, each)) {
            write_number(table->csv, value_of(each, result));
        }
    }
    for (int strip = 0; strip < condition_columns(table); strip++) {
        const bool known = result->strip_conditions && strip < result->strips;
        write_number(table->csv, known ? result->strip_conditions[strip] : NAN);
    }
    write_text(table->csv, result->message);
    fputc('\n', table->csv);
}

static void write_history_names(const study_table *table) {
    write_key_names(table, table->history);
    fputs(",step,time,iteration,increment_l2,increment_max,head_jump,flux_jump,g_increment,residual,seconds",
          table->history);
    for (int strip = 0; strip < table->most_strips; strip++) {
        fprintf(table->history, ",gmres_%d", strip);
    }
    fputc('\n', table->history);
}

static void write_iteration(const ldd_iteration *iteration, void *context) {
    const study_table *table = context;
    const double figures[] = {(double)iteration->step, iteration->time,          iteration->iteration,
                              iteration->increment_l2, iteration->increment_max, iteration->head_jump,
                              iteration->flux_jump,    iteration->g_increment,   iteration->residual,
                              iteration->seconds};
    write_key_values(table, table->history);
    for (size_t i = 0; i < sizeof figures / sizeof *figures; i++) {
        write_number(table->history, figures[i]);
    }
    for (int strip = 0; strip < table->most_strips; strip++) {
        write_number(table->history,
                     strip < iteration->strips ? (double)iteration->gmres_iterations[strip] : NAN);
    }
    fputc('\n', table->history);
}

/* ---- Life cycle ---- */

static ldd_status cannot_write(const char *path, ldd_error *error) {
    snprintf(error->message, sizeof error->message, "cannot write %.800s: %s", path, strerror(errno));
    return error->status = LDD_WRITE_FAILED;
}

static bool flushes(FILE *file) {
    return !file || (fflush(file) == 0 && !ferror(file));
}

static ldd_status flush_all(const study_table *table, ldd_error *error) {
    if (!flushes(table->csv)) {
        return cannot_write(table->csv_path, error);
    }
    if (!flushes(table->history)) {
        return cannot_write(table->history_path, error);
    }
    return flushes(stdout) ? LDD_OK : cannot_write("standard output", error);
}

static void widen(int *width, int needed) {
    *width = needed > *width ? needed : *width;
}

void table_announce(study_table *table, const trial_setting *keys, size_t key_count, int strips) {
    table->key_count = key_count;
    for (size_t i = 0; i < key_count; i++) {
        widen(&table->key_widths[i], (int)strlen(short_key(keys[i].key)));
        widen(&table->key_widths[i], (int)strlen(keys[i].value));
    }
    widen(&table->most_strips, strips);
}

ldd_status table_open(study_table *table, const trial_setting *keys, ldd_error *error) {
    table->keys = keys;
    if (table->csv_path) {
        table->csv = fopen(table->csv_path, "w");
        if (!table->csv) {
            return cannot_write(table->csv_path, error);
        }
        write_result_names(table);
    }
    if (table->history_path) {
        table->history = fopen(table->history_path, "w");
        if (!table->history) {
            return cannot_write(table->history_path, error);
        }
        write_history_names(table);
    }
    if (!table->quiet) {
        print_row(table, NULL);
    }
    return flush_all(table, error);
}

ldd_status table_run(study_table *table, trial_request request, const trial_setting *keys,
                     trial_result *result, ldd_error *error) {
    table->keys = keys;
    table->rows++;
    request.observer = table->history ? write_iteration : NULL;
    request.context = table;
    const ldd_status status = trial_run(&request, result, error);
    if (status == LDD_OK && table->csv) {
        write_result(table, result);
    }
    if (status == LDD_OK && !table->quiet) {
        print_row(table, result);
    }
    trial_release(result);
    return status == LDD_OK ? flush_all(table, error) : status;
}

ldd_status table_close(study_table *table, ldd_status status, ldd_error *error) {
    if (table->csv && fclose(table->csv) != 0 && status == LDD_OK) {
        status = cannot_write(table->csv_path, error);
    }
    if (table->history && fclose(table->history) != 0 && status == LDD_OK) {
        status = cannot_write(table->history_path, error);
    }
    table->csv = table->history = NULL;
    return status == LDD_OK ? flush_all(table, error) : status;
}
