#include "input/table/header.h"

#include "input/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SEARCHED_LINES = 2000, LONGEST_NAME = 256, LISTED_TEXT = 500 };

/* Blanks come last, since they also split prose and the padded fields of other tables. */
static const char separators[] = {'\t', ';', ',', '|', LDD_BLANKS};

/* The value's column, then those of the time. */
typedef struct {
    size_t count;
    char names[1 + LDD_MAX_TIME_PARTS][LONGEST_NAME];
} wanted_columns;

/* The line that is most like the header, for the message when none has all the names. */
typedef struct {
    size_t score, lacking;
    bool repeated;
    ldd_line line;
    char separator;
} near_miss;

typedef struct {
    wanted_columns wanted;
    const char *text;
    ldd_row *row;
    near_miss nearest;
    ldd_error *error;
} search;

static void add_name(wanted_columns *wanted, const char *name, size_t length) {
    for (; length > 0 && ldd_is_blank(*name); length--) {
        name++;
    }
    while (length > 0 && ldd_is_blank(name[length - 1])) {
        length--;
    }
    snprintf(wanted->names[wanted->count++], LONGEST_NAME, "%.*s", (int)length, name);
}

static void list_wanted(const ldd_series_request *request, wanted_columns *wanted) {
    add_name(wanted, request->value_column, strlen(request->value_column));
    const char *name = request->time_column;
    for (const char *plus = NULL; wanted->count < LDD_MAX_TIME_PARTS && (plus = strstr(name, " + "));
         name = plus + 3) {
        add_name(wanted, name, (size_t)(plus - name));
    }
    add_name(wanted, name, strlen(name));
}

/* The column that a name such as "3" counts to from 1; 0 for any other name. */
static size_t column_number(const char *name) {
    return strlen(name) <= 6 && name[strspn(name, "0123456789")] == '\0' ? strtoul(name, NULL, 10) : 0;
}

static const char *skip_hashes(const char *text) {
    return *text == '#' ? text + strspn(text, "# ") : text;
}

/* How many fields have the name, and one of them. The same letter case goes before another. */
static size_t find_name(const ldd_row *row, const char *name, size_t *index) {
    size_t found = 0;
    name = skip_hashes(name);
    for (int any_case = 0; any_case < 2 && found == 0 && *name; any_case++) {
        for (size_t i = 0; i < row->count; i++) {
            const char *field = skip_hashes(ldd_row_field(row, i));
            if (any_case ? ldd_text_same_letters(field, name) : strcmp(field, name) == 0) {
                *index = i;
                found++;
            }
        }
    }
    return found;
}

static ldd_status split_names(search *s, const ldd_line *line, char separator) {
    size_t skipped = strspn(line->text, " ");
    skipped += line->text[skipped] == '#' ? strspn(line->text + skipped, "#") : 0;
    LDD_TRY(ldd_row_split(s->row, line->text + skipped, line->length - skipped, separator, s->error));
    for (size_t i = s->row->count; separator == LDD_BLANKS && i-- > 1;) {
        const char first = *ldd_row_field(s->row, i);
        if (first == '(' || first == '[') { /* a unit belongs to the name before it */
            ldd_row_join(s->row, i);
        }
    }
    return LDD_OK;
}

static void set_column(ldd_header *header, size_t which, size_t index) {
    *(which == 0 ? &header->value : &header->time[which - 1]) = index;
}

/* Whether the line that was just split has every wanted column, at least one of them by name. */
static bool match_names(search *s, const ldd_line *line, char separator, ldd_header *header) {
    const ldd_row *row = s->row;
    *header = (ldd_header){.line = *line,
                           .separator = separator,
                           .by_name = true,
                           .count = row->count,
                           .named = ldd_row_filled(row),
                           .time_parts = s->wanted.count - 1};
    /* After "#" and a separator it is not clear whether the "#" heads a column. */
    header->exact = separator == LDD_BLANKS || (*line->text == '#' && *ldd_row_field(row, 0) == '\0');
    near_miss miss = {.line = *line, .separator = separator};
    size_t named = 0, matched = 0;
    for (size_t i = 0; i < s->wanted.count; i++) {
        const size_t number = column_number(s->wanted.names[i]);
        size_t index = number - 1;
        const size_t found = find_name(row, s->wanted.names[i], &index);
        named += found > 0 && number == 0;
        if (found == 1 || (found == 0 && number >= 1 && number <= row->count)) {
            set_column(header, i, index);
            matched++;
        } else {
            miss.lacking = i;
            miss.repeated = found > 1;
        }
    }
    miss.score = 2 * named + (named > 0 && separator != LDD_BLANKS && row->count > 1);
    const bool as_near = miss.score == s->nearest.score && separator == s->nearest.separator;
    if (matched < s->wanted.count && named > 0 && (miss.score > s->nearest.score || as_near)) {
        s->nearest = miss;
    }
    return named > 0 && matched == s->wanted.count;
}

/* The header is the last line with the names before a row with a time: a legend may hold the names too. */
static ldd_status find_by_names(search *s, char separator, ldd_header *header, bool *found) {
    for (ldd_line line = ldd_lines_of(s->text); line.number < SEARCHED_LINES && ldd_line_next(&line);) {
        ldd_header candidate;
        LDD_TRY(split_names(s, &line, separator));
        if (match_names(s, &line, separator, &candidate)) {
            *header = candidate;
            *found = true;
        } else if (*found && !ldd_line_is_comment(&line)) {
            char time[LDD_MAX_TIME_TEXT];
            LDD_TRY(ldd_header_split(header, &line, s->row, time, s->error));
            if (ldd_cell_is_time(time)) {
                break;
            }
        }
    }
    return LDD_OK;
}

/* With column numbers alone, the table starts at the first row with a time and a value in those places. */
static ldd_status find_by_numbers(search *s, char separator, ldd_header *header, bool *found) {
    *header = (ldd_header){.separator = separator, .time_parts = s->wanted.count - 1};
    for (size_t i = 0; i < s->wanted.count; i++) {
        const size_t number = column_number(s->wanted.names[i]);
        if (number == 0) {
            return LDD_OK;
        }
        set_column(header, i, number - 1);
    }
    for (ldd_line line = ldd_lines_of(s->text), before = line;
         !*found && line.number < SEARCHED_LINES && ldd_line_next(&line); before = line) {
        char time[LDD_MAX_TIME_TEXT];
        LDD_TRY(ldd_header_split(header, &line, s->row, time, s->error));
        const char *value = ldd_row_field(s->row, header->value);
        *found = header->value < s->row->count && ldd_cell_is_time(time) &&
                 (ldd_cell_is_number(value) || ldd_cell_is_missing(value));
        header->line = before;
    }
    header->count = header->named = s->row->count;
    header->exact = separator == LDD_BLANKS;
    return LDD_OK;
}

/* Takes the last line of several fields above the first row that has two times or numbers. */
static ldd_status guess_header(search *s, char separator) {
    ldd_line names = {0};
    for (ldd_line line = ldd_lines_of(s->text); line.number < SEARCHED_LINES && ldd_line_next(&line);) {
        LDD_TRY(split_names(s, &line, separator));
        size_t numbers = 0;
        for (size_t i = 0; i < s->row->count; i++) {
            numbers += ldd_cell_is_time(ldd_row_field(s->row, i));
        }
        if (numbers >= 2 && names.text) {
            s->nearest = (near_miss){.score = 1, .line = names, .separator = separator};
            break;
        }
        names = numbers < 2 && ldd_row_filled(s->row) >= 2 ? line : names;
    }
    return LDD_OK;
}

static ldd_status explain_miss(search *s, const char *path) {
    for (size_t i = 0; i < sizeof separators && s->nearest.score == 0; i++) {
        LDD_TRY(guess_header(s, separators[i]));
    }
    const ldd_place place = {path, s->nearest.line.number};
    const char *name = s->wanted.names[s->nearest.lacking];
    if (s->nearest.score == 0) {
        return LDD_FAIL_AT(s->error, place,
                           "no header with the columns '%s' and '%s' in the first %d lines; if the table has "
                           "none, give `time` and `column` as column numbers, counted from 1",
                           s->wanted.names[1], name, SEARCHED_LINES);
    }
    if (s->nearest.repeated) {
        return LDD_FAIL_AT(s->error, place,
                           "several columns are named '%s'; give the number of the one meant, counted from 1",
                           name);
    }
    LDD_TRY(split_names(s, &s->nearest.line, s->nearest.separator));
    char list[LISTED_TEXT] = "";
    for (size_t i = 0, used = 0; i < ldd_row_filled(s->row) && used < sizeof list; i++) {
        used += (size_t)snprintf(list + used, sizeof list - used, "%s'%s'", i > 0 ? ", " : "",
                                 ldd_row_field(s->row, i));
    }
    return LDD_FAIL_AT(s->error, place, "there is no column '%s'; the columns are %s", name, list);
}

ldd_status ldd_header_find(const ldd_series_request *request, const char *text, ldd_row *row,
                           ldd_header *header, ldd_error *error) {
    search s = {.text = text, .row = row, .error = error};
    list_wanted(request, &s.wanted);
    bool found = false;
    for (size_t i = 0; i < sizeof separators && !found; i++) {
        LDD_TRY(find_by_names(&s, separators[i], header, &found));
    }
    for (size_t i = 0; i < sizeof separators && !found; i++) {
        LDD_TRY(find_by_numbers(&s, separators[i], header, &found));
    }
    return found ? LDD_OK : explain_miss(&s, request->path);
}

/* Where blanks separate, "2018-03-04 6:00 PM" or "4 Mar 2018" under one name falls apart. */
static void rejoin_time(const ldd_header *header, ldd_row *row) {
    const size_t first = header->time[0], extra = row->count - header->count;
    char joined[LDD_MAX_TIME_TEXT] = "";
    for (size_t i = 0, used = 0; i <= extra && used < sizeof joined; i++) {
        used += (size_t)snprintf(joined + used, sizeof joined - used, "%s%s", i > 0 ? " " : "",
                                 ldd_row_field(row, first + i));
    }
    const bool one_cell = joined[strspn(joined, "0123456789 .,/+-")] != '\0'; /* a bare number is no hour */
    for (size_t i = 0; one_cell && i < extra && ldd_cell_is_time(joined); i++) {
        ldd_row_join(row, first + 1);
    }
}

ldd_status ldd_header_split(const ldd_header *header, const ldd_line *line, ldd_row *row,
                            char time[LDD_MAX_TIME_TEXT], ldd_error *error) {
    LDD_TRY(ldd_row_split(row, line->text, line->length, header->separator, error));
    if (header->separator == LDD_BLANKS && header->time[0] < header->count && row->count > header->count) {
        rejoin_time(header, row);
    }
    for (size_t i = 0, used = 0; i < header->time_parts && used < LDD_MAX_TIME_TEXT; i++) {
        used += (size_t)snprintf(time + used, LDD_MAX_TIME_TEXT - used, "%s%s", i > 0 ? " " : "",
                                 ldd_row_field(row, header->time[i]));
    }
    return LDD_OK;
}

bool ldd_cell_is_time(const char *cell) {
    ldd_date date;
    return ldd_cell_is_number(cell) || ldd_date_parse(cell, LDD_DATES_DAY_FIRST, 2000, &date) ||
           ldd_date_parse(cell, LDD_DATES_MONTH_FIRST, 2000, &date);
}
