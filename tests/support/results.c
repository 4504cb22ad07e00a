#include "results.h"

#include "scratch.h"

#include <check.h>
#include <csv.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char **fields;
    char *free_text;
    size_t count, columns, lines;
    bool ragged;
} collector;

static void take_field(void *field, size_t size, void *context) {
    collector *found = context;
    found->fields[found->count++] = found->free_text;
    if (size > 0) {
        memcpy(found->free_text, field, size);
    }
    found->free_text += size + 1;
}

static void end_line(int terminator, void *context) {
    (void)terminator;
    collector *found = context;
    if (found->lines++ == 0) {
        found->columns = found->count;
    }
    found->ragged |= found->count != found->lines * found->columns;
}

result_table result_table_read(const char *folder, const char *name) {
    size_t size = 0;
    const char *text = scratch_read(folder, name, &size);
    ck_assert_msg(size > 0 && text[size - 1] == '\n', "%s does not end with a whole row", name);
    collector found = {.fields = scratch_memory(size * sizeof(char *)), .free_text = scratch_memory(size)};
    struct csv_parser parser;
    csv_init(&parser, CSV_STRICT | CSV_STRICT_FINI);
    const bool parsed = csv_parse(&parser, text, size, take_field, end_line, &found) == size &&
                        csv_fini(&parser, take_field, end_line, &found) == 0;
    csv_free(&parser);
    ck_assert_msg(parsed && !found.ragged && found.lines > 0, "%s is not a well-formed table", name);
    return (result_table){found.columns, found.lines - 1, found.fields, found.fields + found.columns};
}

const char *result_text(const result_table *table, long row, const char *column) {
    const size_t index = row < 0 ? table->rows - (size_t)-row : (size_t)row;
    size_t at = 0;
    while (at < table->columns && strcmp(table->names[at], column) != 0) {
        at++;
    }
    if (at == table->columns || index >= table->rows) { /* not an assertion, each of which writes to a file */
        ck_abort_msg("no column \"%s\" or no row %ld among %zu", column, row, table->rows);
    }
    return table->cells[index * table->columns + at];
}

double result_number(const result_table *table, long row, const char *column) {
    const char *text = result_text(table, row, column);
    char *end = NULL;
    const double number = strtod(text, &end);
    if (end == text || *end != '\0') {
        ck_abort_msg("\"%s\" under \"%s\" is not a number", text, column);
    }
    return number;
}

static char *summary_value(const char *folder, const char *key) {
    const char *member = scratch_format("\"%s\": ", key);
    char *found = strstr(scratch_read(folder, "summary.json", NULL), member);
    ck_assert_msg(found, "summary.json has no \"%s\"", key);
    return found + strlen(member);
}

double summary_number(const char *folder, const char *key) {
    const char *value = summary_value(folder, key);
    if (strncmp(value, "null", 4) == 0) {
        return NAN;
    }
    char *end = NULL;
    const double number = strtod(value, &end);
    ck_assert_msg(end != value, "\"%s\" is not a number", key);
    return number;
}

const char *summary_text(const char *folder, const char *key) {
    char *value = summary_value(folder, key);
    ck_assert_msg(*value == '"', "\"%s\" is not text", key);
    char *end = value + 1;
    while (*end && *end != '"') {
        end += end[0] == '\\' && end[1] ? 2 : 1;
    }
    *end = '\0';
    return value + 1;
}
