#include "table.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

void table_start(const char *columns) {
    printf("\n| %s |\n| --- |", columns);
    for (const char *bar = columns; (bar = strchr(bar, '|')); bar++) {
        printf(" ---: |");
    }
    row_end();
}

void row_start(const char *name) {
    printf("| %s |", name);
}

void row_end(void) {
    putchar('\n');
}

void cell_text(const char *text) {
    printf(" %s |", text);
}

void cell_figure(double number) {
    if (!isfinite(number)) {
        cell_text("-");
    } else if (fabs(number) < 1e-4) {
        printf(" %.2g |", number);
    } else {
        printf(" %.*f |", (int)fmax(0, 2 - floor(log10(fabs(number)))), number);
    }
}

static void print_grouped(long number) {
    if (number < 1000) {
        printf(" %ld", number);
    } else {
        print_grouped(number / 1000);
        printf(",%03ld", number % 1000);
    }
}

void cell_count(double number) {
    if (isfinite(number)) {
        print_grouped(lround(number));
        printf(" |");
    } else {
        cell_text("-");
    }
}

void cell_percent(double part, double whole) {
    if (isfinite(part / whole)) {
        printf(" %.1f %% |", 100 * part / whole);
    } else {
        cell_text("-");
    }
}
