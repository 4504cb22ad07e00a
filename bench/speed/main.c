/* The driver of `make bench`, which runs it from the project's root. speed.mk explains the options. */
#include "bench.h"
#include "files.h"

#include <errno.h>
#include <getopt.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void report_peers(bench *b) {
    report_parflow(b);
    report_hydrus(b);
}

static const struct {
    const char *name;
    void (*report)(bench *b);
} sections[] = {{"cases", report_cases}, {"peers", report_peers},     {"strips", report_strips},
                {"size", report_size},   {"schemes", report_schemes}, {"projection", report_projection}};

static int parse_repeats(const char *text) {
    char *end;
    const long repeats = strtol(text, &end, 10);
    if (*end || repeats < 1 || repeats > INT_MAX) {
        die("REPEATS must be a whole number above 0, not '%s'", text);
    }
    return (int)repeats;
}

/* Peers run in a scratch folder. A bare name is left to PATH, and a link is kept, as mpiexec reads its own
 * name. */
static void locate_program(char path[PATH_MAX], const char *given) {
    char here[PATH_MAX];
    if (strchr(given, '/') && (access(given, X_OK) != 0 || !getcwd(here, sizeof here))) {
        die("cannot run %s: %s", given, strerror(errno));
    }
    if (strchr(given, '/') && *given != '/') {
        path_of(path, "%s/%s", here, given);
    } else {
        path_of(path, "%s", given);
    }
}

/* Returns the folder in which to make the scratch folder. */
static const char *parse_options(bench *b, int argc, char **argv) {
    const char *scratch, *repeats, *parflow, *mpiexec, *hydrus;
    const char **texts[] = {&b->lddflow, &b->probe, &scratch, &b->shared,        &repeats,
                            &parflow,    &mpiexec,  &hydrus,  &b->parflow_inputs};
    static const struct option options[] = {{.name = "lddflow", .has_arg = required_argument},
                                            {.name = "probe", .has_arg = required_argument},
                                            {.name = "scratch", .has_arg = required_argument},
                                            {.name = "shared", .has_arg = required_argument},
                                            {.name = "repeats", .has_arg = required_argument},
                                            {.name = "parflow", .has_arg = required_argument},
                                            {.name = "mpiexec", .has_arg = required_argument},
                                            {.name = "hydrus", .has_arg = required_argument},
                                            {.name = "parflow-inputs", .has_arg = required_argument},
                                            {.name = "quick"},
                                            {0}};
    for (int i = 0; i < COUNT(texts); i++) {
        *texts[i] = "";
    }
    for (int found, index; (found = getopt_long(argc, argv, "", options, &index)) != -1;) {
        if (found != 0) {
            die("run this through `make bench`");
        }
        if (index < COUNT(texts)) {
            *texts[index] = optarg;
        } else {
            b->quick = true;
        }
    }
    if (!*b->lddflow || !*b->probe || !*scratch) {
        die("run this through `make bench`");
    }
    b->repeats = parse_repeats(repeats);
    locate_program(b->parflow, parflow);
    locate_program(b->mpiexec, mpiexec);
    locate_program(b->hydrus, hydrus);
    return scratch;
}

static int find_section(const char *name) {
    for (int i = 0; i < COUNT(sections); i++) {
        if (strcmp(name, sections[i].name) == 0) {
            return i;
        }
    }
    die("no section '%s'; there are cases, peers, strips, size, schemes and projection", name);
}

int main(int argc, char **argv) {
    bench b = {.cores = omp_get_num_procs()};
    const char *parent = parse_options(&b, argc, argv);
    bool wanted[COUNT(sections)] = {false};
    for (int i = optind; i < argc; i++) {
        wanted[find_section(argv[i])] = true;
    }
    char pattern[PATH_MAX];
    if (!mkdtemp(path_of(pattern, "%s/runs-XXXXXX", parent)) || !realpath(pattern, b.scratch)) {
        die("cannot make a folder in %s: %s", parent, strerror(errno));
    }
    setvbuf(stdout, NULL, _IOLBF, 0);
    report_hardware(&b);
    for (int i = 0; i < COUNT(sections); i++) {
        if (wanted[i] || optind == argc) {
            sections[i].report(&b);
        }
    }
    remove_tree(b.scratch);
    if (b.failures > 0) {
        die("runs that did not finish: %d", b.failures);
    }
    if (fflush(stdout) != 0 || ferror(stdout)) {
        die("cannot write the tables");
    }
    return 0;
}
