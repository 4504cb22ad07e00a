#include "input/table/columns.h"

#include "input/table/header.h"
#include "input/text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_LINES_IN_A_CELL = 50 };

typedef struct {
    const ldd_series_request *request;
    ldd_arena *scratch;
    ldd_row row;
    ldd_header header;
    char time[LDD_MAX_TIME_TEXT]; /* of the row that was split last */
    ldd_error *error;
} reader;

static ldd_status count_lines(const char *text, const char *path, size_t *count, ldd_error *error) {
    ldd_line line = ldd_lines_of(text);
    while (ldd_line_next(&line)) {
        const ldd_place place = {path, line.number};
        if (line.length > LDD_TABLE_MAX_LINE) {
            return LDD_FAIL_AT(error, place, "the line is longer than the limit of %d bytes",
                               LDD_TABLE_MAX_LINE);
        }
        if (line.number > LDD_TABLE_MAX_ROWS) {
            return LDD_FAIL_AT(error, place, "the table is longer than the limit of %d lines",
                               LDD_TABLE_MAX_ROWS);
        }
    }
    *count = (size_t)line.number;
    return text[strspn(text, " \t\n")] ? LDD_OK
                                       : LDD_FAIL_AT(error, ((ldd_place){path, 0}), "the file is empty");
}

static bool is_ascii(const char *text) {
    while (*text && (unsigned char)*text < 0x80) {
        text++;
    }
    return *text == '\0';
}

/* A file does not say which code page it is in, so the right one is that in which the names are found. The
 * message is that of the first. */
static ldd_status decode_and_find(reader *r, const void *bytes, size_t size, char **text, size_t *lines) {
    static const char *const pages[] = {"CP1252", "CP1250", "CP1251", "CP1253", "CP1254", "CP1255", "CP1256",
                                        "CP1257", "CP874",  "CP932",  "CP936",  "CP949",  "CP950"};
    const ldd_series_request *request = r->request;
    const bool plain = is_ascii(request->time_column) && is_ascii(request->value_column);
    ldd_status status = LDD_BAD_INPUT;
    for (size_t i = 0; i < (plain ? 1 : sizeof pages / sizeof *pages) && status == LDD_BAD_INPUT; i++) {
        ldd_error *error = i == 0 ? r->error : NULL;
        free(*text);
        LDD_TRY(ldd_text_decode_page(bytes, size, request->path, pages[i], text, error));
        LDD_TRY(count_lines(*text, request->path, lines, error));
        status = ldd_header_find(request, *text, &r->row, &r->header, error);
    }
    return status == LDD_NO_MEMORY ? LDD_FAIL_MEMORY(r->error) : status;
}

/* Splits the row that starts at `line`, and moves on to its last line: a cell in quotes may hold line ends.
 */
static ldd_status split_row(reader *r, ldd_line *line) {
    ldd_line whole = *line;
    LDD_TRY(ldd_header_split(&r->header, &whole, &r->row, r->time, r->error));
    while (r->row.open_quote) {
        bool lost = line->number - whole.number >= MOST_LINES_IN_A_CELL || !ldd_line_next(line);
        if (!lost) { /* a stray quote must not swallow rows */
            LDD_TRY(ldd_header_split(&r->header, line, &r->row, r->time, r->error));
            lost = r->row.count >= r->header.named && ldd_cell_is_time(r->time);
        }
        if (lost) {
            return LDD_FAIL_AT(r->error, ((ldd_place){r->request->path, whole.number}),
                               "a quotation mark is not closed");
        }
        whole.length = (size_t)(line->text - whole.text) + line->length;
        LDD_TRY(ldd_header_split(&r->header, &whole, &r->row, r->time, r->error));
    }
    return LDD_OK;
}

static ldd_status check_width(const reader *r, ldd_place place) {
    const size_t filled = ldd_row_filled(&r->row), named = r->header.named;
    if (r->row.count > r->header.count && filled > named) {
        return LDD_FAIL_AT(r->error, place, "the row has %zu fields, but the table has %zu columns%s", filled,
                           named,
                           r->header.separator == ','
                               ? "; where commas separate fields, a number with a decimal comma needs quotes"
                               : "");
    }
    if (r->header.exact && r->row.count < named) {
        return LDD_FAIL_AT(
            r->error, place,
            "the row has %zu fields, but the table has %zu columns, and it is not clear which is "
            "left out; write NA for a missing value",
            r->row.count, named);
    }
    return LDD_OK;
}

static bool repeats_header(const ldd_header *header, const ldd_line *line) {
    return line->length == header->line.length && memcmp(line->text, header->line.text, line->length) == 0 &&
           header->by_name;
}

/* Programs that take 20180304 for a number save it as 20180304.0 or 2.0180304E+07. */
static void restore_digits(char time[LDD_MAX_TIME_TEXT]) {
    double number = 0;
    if (ldd_number_read(&(ldd_number_style){0}, time, &number) == LDD_NUMBER_READ && number >= 1e7 &&
        number < 1e14 && number == floor(number)) {
        snprintf(time, LDD_MAX_TIME_TEXT, "%lld", (long long)number);
    }
}

static ldd_status add_record(reader *r, int line, ldd_columns *columns) {
    restore_digits(r->time);
    const ldd_record record = {line, ldd_arena_copy_text(r->scratch, r->time),
                               ldd_arena_copy_text(r->scratch, ldd_row_field(&r->row, r->header.value))};
    if (!record.time || !record.value) {
        return LDD_FAIL_MEMORY(r->error);
    }
    ldd_number_style_learn(&columns->style, record.time);
    ldd_number_style_learn(&columns->style, record.value);
    columns->records[columns->count++] = record;
    return LDD_OK;
}

/* Units may stand between the header and the rows, and totals or notes below them, but nothing in between. */
static ldd_status read_records(reader *r, ldd_columns *columns) {
    const char *path = r->request->path;
    int note = 0;
    for (ldd_line line = r->header.line; ldd_line_next(&line);) {
        const ldd_place place = {path, line.number};
        if (ldd_line_is_comment(&line) || repeats_header(&r->header, &line)) {
            continue;
        }
        LDD_TRY(split_row(r, &line));
        if (ldd_row_filled(&r->row) == 0) {
            continue;
        }
        const bool has_value = ldd_cell_is_number(ldd_row_field(&r->row, r->header.value));
        const bool has_time = ldd_cell_is_time(r->time) || (has_value && strpbrk(r->time, "0123456789"));
        if (!has_time) {
            note = note == 0 && (columns->count > 0 || has_value) ? place.line : note;
            continue;
        }
        if (note > 0) {
            return LDD_FAIL_AT(
                r->error, ((ldd_place){path, note}),
                "the row has no time or date in column '%.80s'; start it with # if it is a remark",
                r->request->time_column);
        }
        LDD_TRY(check_width(r, place));
        LDD_TRY(add_record(r, place.line, columns));
    }
    if (columns->count == 0) {
        return LDD_FAIL_AT(r->error, ((ldd_place){path, r->header.line.number}),
                           "no row below the header has a time or date in column '%.80s'",
                           r->request->time_column);
    }
    return LDD_OK;
}

ldd_status ldd_columns_read(const ldd_series_request *request, const void *bytes, size_t size,
                            ldd_arena *scratch, ldd_columns *columns, ldd_error *error) {
    reader r = {.request = request, .scratch = scratch, .error = error};
    char *text = NULL;
    size_t lines = 0;
    ldd_status status = decode_and_find(&r, bytes, size, &text, &lines);
    if (status == LDD_OK) {
        *columns = (ldd_columns){
            .records = LDD_TAKE(scratch, ldd_record, lines),
            .style = {.stated = request->decimal, .comma_likely = r.header.separator == ';'},
            .minus_one_is_code = memmem(text, (size_t)(r.header.line.text - text), "(-1 ", 4) != NULL};
        status = columns->records ? read_records(&r, columns) : LDD_FAIL_MEMORY(error);
    }
    ldd_row_release(&r.row);
    free(text);
    return status;
}
