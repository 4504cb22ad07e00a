/* Markdown tables on standard output. A row is row_start, cells, and row_end. */
#ifndef BENCH_TABLE_H
#define BENCH_TABLE_H

/* `columns` has " | " between the headings. */
void table_start(const char *columns);

void row_start(const char *name);
void row_end(void);

/* A number that is not finite shows as a dash. */
void cell_text(const char *text);
void cell_figure(double number); /* to three significant digits */
void cell_count(double number);  /* whole, with commas */
void cell_percent(double part, double whole);

#endif
