/* Running the program in $LDDFLOW, or another. The texts last as long as the test. */
#ifndef LDD_TESTS_PROGRAM_H
#define LDD_TESTS_PROGRAM_H

#include <check.h>
#include <string.h>
#include <sys/types.h>

typedef struct {
    int status; /* the exit status, or minus the signal that ended the program */
    const char *out, *err;
} program_result;

typedef struct {
    pid_t id;
    const char *folder; /* holds what it prints */
} program_process;

const char *program_path(void);

/* `words` is the program, which is looked for on PATH, then its arguments, then NULL. */
program_process program_start(const char *const words[]);
program_result program_wait(program_process process);

#define START_PROGRAM(...) program_start((const char *const[]){__VA_ARGS__, NULL})
#define RUN_PROGRAM(...) program_wait(START_PROGRAM(__VA_ARGS__))

/* RUN_LDDFLOW("run", path, "-o", folder) */
#define START_LDDFLOW(...) START_PROGRAM(program_path(), __VA_ARGS__)
#define RUN_LDDFLOW(...) RUN_PROGRAM(program_path(), __VA_ARGS__)

/* Fails the test, quoting standard error, unless the status is as given. Yields the result. */
#define ASSERT_EXIT(result, status) program_assert_exit(result, status, __FILE__, __LINE__)
program_result program_assert_exit(program_result result, int status, const char *file, int line);

#define ASSERT_CONTAINS(text, part) program_assert_contains(text, part, __FILE__, __LINE__)
void program_assert_contains(const char *text, const char *part, const char *file, int line);

#endif
