#include "output/checksum.h"
#include "support/program.h"
#include "support/results.h"
#include "support/runs.h"
#include "support/scratch.h"
#include "support/suite.h"

#include <endian.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static ldd_run_options resuming(const char *folder) {
    ldd_run_options options = LDD_RUN_OPTIONS(folder);
    options.resume = true;
    return options;
}

static const char *unbroken_run(const char *const settings[]) {
    const char *folder = scratch_folder();
    runs_expect(LDD_OK, garden_case, settings, (ldd_run_options)LDD_RUN_OPTIONS(folder));
    return folder;
}

static bool stop_after_steps(void *context) {
    int *left = context;
    return (*left)-- == 0;
}

static bool die_after_steps(void *context) {
    return stop_after_steps(context) && raise(SIGKILL) != 0;
}

static ldd_status resume_for(const ldd_model *model, const char *folder, int steps, bool (*end)(void *)) {
    ldd_run_options options = resuming(folder);
    options.should_stop = end;
    options.context = &steps;
    return ldd_run(model, &options, NULL);
}

static const char *interrupted_run(void) {
    const char *folder = scratch_folder();
    ldd_model *model = runs_model(garden_case, NO_SETTINGS);
    ck_assert_int_eq(resume_for(model, folder, 10, stop_after_steps), LDD_INTERRUPTED);
    ldd_model_destroy(model);
    ck_assert_str_eq(summary_text(folder, "status"), "interrupted");
    ck_assert_double_eq(summary_number(folder, "steps"), 10);
    return folder;
}

static const char *const variants[][7] = {
    {NULL},
    {"time.step", "0.03", NULL},
    {"output.every", "0.1", "time.end", "0.65",
     NULL}, /* the rain changes a rounding error before two outputs */
    {"grid.x", "{from: 0, to: 3, cells: 1}", "soils.1", "null", "solver", "null", NULL},
    {"time", "{end: 0.02, step: 0.004}", "solver.scheme", "ldd", "output.condition", "true", NULL}};

START_TEST(stopping_after_every_step_changes_nothing) {
    const char *reference = unbroken_run(variants[_i]);
    const char *folder = scratch_folder();
    ldd_model *model = runs_model(garden_case, variants[_i]);
    int runs = 1;
    while (resume_for(model, folder, 1, stop_after_steps) == LDD_INTERRUPTED) {
        runs++;
    }
    ldd_model_destroy(model);
    ck_assert_str_eq(summary_text(folder, "status"), "finished");
    ck_assert_double_eq(runs, summary_number(reference, "steps"));
    runs_assert_same_results(folder, reference);
}

/* It comes first in a test, since OpenMP's threads do not survive a fork. */
static const char *killed_run(const char *const settings[], int steps) {
    const char *folder = scratch_folder();
    const pid_t child = fork();
    if (child == 0) {
        _exit(resume_for(runs_model(garden_case, settings), folder, steps, die_after_steps));
    }
    int status = 0;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert(WIFSIGNALED(status));
    ck_assert_str_eq(summary_text(folder, "status"), "interrupted");
    return folder;
}

static void note_start(const ldd_progress *progress, void *context) {
    if (progress->event == LDD_RUN_STARTED) {
        *(double *)context = progress->time;
    }
}

START_TEST(a_killed_run_resumes_from_its_last_checkpoint) {
    const struct {
        const char *interval;
        int steps;
        double resumed_at;
    } kills[] = {{"1e6", 3, 0}, {"1e6", 12, 0.5}, {"1e-9", 12, 0.6}};
    const char *const *settings = SETTINGS("time.step", "0.05", "output.checkpoint_seconds",
                                           kills[_i].interval, "boundaries.sky.rain", "0.05");
    const char *folder = killed_run(settings, kills[_i].steps);
    double resumed_at = -1;
    ldd_run_options options = resuming(folder);
    options.progress = note_start;
    options.context = &resumed_at;
    runs_expect(LDD_OK, garden_case, settings, options);
    ck_assert_double_eq_tol(resumed_at, kills[_i].resumed_at, 1e-12);
    runs_assert_same_results(folder, unbroken_run(settings));
}

START_TEST(rows_past_the_checkpoint_are_dropped) {
    const char *folder = interrupted_run();
    const char *names[] = {"points.csv", "fields.pvd"};
    for (int i = 0; i < 2; i++) {
        scratch_write(folder, names[i],
                      scratch_format("%s%100000s", scratch_read(folder, names[i], NULL), "0.7,-0."));
    }
    runs_expect(LDD_OK, garden_case, NO_SETTINGS, resuming(folder));
    runs_assert_same_results(folder, unbroken_run(NO_SETTINGS));
}

/* Wherever the kills land, the end must be the same. Each try gets longer, so one finishes. */
START_TEST(the_program_survives_kills_at_any_moment) {
    const char *const *settings = SETTINGS("output.every", "0.005");
    const char *reference = unbroken_run(settings);
    const char *path = scratch_write(scratch_folder(), "garden.yaml", garden_case);
    const char *folder = scratch_folder();
    program_result result = {.status = -SIGKILL};
    for (useconds_t wait = 3000; result.status == -SIGKILL; wait += wait / 16) {
        const program_process process =
            START_LDDFLOW("run", path, "-o", folder, "--set", "output.every=0.005", "--resume");
        usleep(wait);
        kill(process.id, SIGKILL);
        result = program_wait(process);
    }
    ASSERT_EXIT(result, 0);
    runs_assert_same_results(folder, reference);
}

START_TEST(a_signal_stops_the_program_after_a_checkpoint) {
    const int number = (int[]){SIGINT, SIGTERM, SIGHUP}[_i];
    const char *path = scratch_write(scratch_folder(), "garden.yaml", garden_case);
    const char *folder = scratch_folder();
    const char *endless = "time={end: 1e5, step: 1e-4}";
    const program_process process =
        START_LDDFLOW("run", path, "-o", folder, "--set", endless, "--set", "output.every=null");
    while (!scratch_exists(folder, "effort.csv") && !*scratch_read(process.folder, "err", NULL)) {
        usleep(1000);
    }
    kill(process.id, number);
    kill(process.id, number);
    ASSERT_CONTAINS(ASSERT_EXIT(program_wait(process), 128 + number).err, "--resume");
    ck_assert_str_eq(summary_text(folder, "status"), "interrupted");

    const double steps = summary_number(folder, "steps");
    ldd_model *model =
        runs_model(garden_case, SETTINGS("time", strchr(endless, '{'), "output.every", "null"));
    ck_assert_int_eq(resume_for(model, folder, 2, stop_after_steps), LDD_INTERRUPTED);
    ldd_model_destroy(model);
    ck_assert_double_eq(summary_number(folder, "steps"), steps + 2);
}

START_TEST(a_later_end_continues_a_finished_run) {
    /* Three times 0.1 is not 0.3, yet must not become an output time of its own. */
    const char *folder = unbroken_run(SETTINGS("output.every", "0.1", "time.end", "0.3"));
    const char *before = scratch_read(folder, "points.csv", NULL);
    for (int again = 0; again < 2; again++) {
        runs_expect(LDD_OK, garden_case, SETTINGS("output.every", "0.1", "time.end", "0.5", "title", "New"),
                    resuming(folder));
    }
    ASSERT_CONTAINS(scratch_read(folder, "points.csv", NULL), before);
    const result_table balance = result_table_read(folder, "balance.csv");
    ck_assert_uint_eq(balance.rows, 6);
    ck_assert_double_eq_tol(result_number(&balance, -1, "leak"), 0.0025, 1e-13);
    ck_assert_double_lt(summary_number(folder, "balance_error"), 1e-6);
    ASSERT_CONTAINS(scratch_read(folder, "fields.pvd", NULL), "\"0.5\" part=\"0\" file=\"field_0005.vtr\"");
}

START_TEST(resuming_a_finished_run_only_tidies_up) {
    const char *folder = unbroken_run(NO_SETTINGS);
    scratch_write(folder, ".checkpoint.ldd.lddflow-tmp", "left by a kill");
    runs_expect(LDD_OK, garden_case, NO_SETTINGS, resuming(folder));
    ck_assert_str_eq(summary_text(folder, "status"), "finished");
    runs_assert_same_results(folder, unbroken_run(NO_SETTINGS));
}

START_TEST(an_extended_run_equals_one_that_was_long_from_the_start) {
    const char *folder = unbroken_run(SETTINGS("time.end", "0.5", "time.step", "0.05"));
    runs_expect(LDD_OK, garden_case, SETTINGS("time.step", "0.05"), resuming(folder));
    runs_assert_same_results(folder, unbroken_run(SETTINGS("time.step", "0.05")));
}

static void assert_refused(const char *folder, const char *const settings[], const char *reason) {
    const char *summary = scratch_read(folder, "summary.json", NULL);
    const char *effort = scratch_read(folder, "effort.csv", NULL);
    ASSERT_CONTAINS(runs_expect(LDD_BAD_INPUT, garden_case, settings, resuming(folder)), reason);
    ck_assert(strcmp(scratch_read(folder, "summary.json", NULL), summary) == 0);
    ck_assert(strcmp(scratch_read(folder, "effort.csv", NULL), effort) == 0);
}

START_TEST(a_changed_case_is_refused) {
    const char *folder = interrupted_run();
    assert_refused(folder, SETTINGS("soils.0.ks", "1.07"), "the case has changed");
    assert_refused(folder, SETTINGS("boundaries.sky.rain.values", "[0.3, 0, 0.03]"), "the case has changed");
    assert_refused(folder, SETTINGS("grid.x.cells", "12", "time.end", "2"), "the case has changed");
    assert_refused(folder, SETTINGS("output.formats", "[csv]"), "the case has changed");
    assert_refused(folder, SETTINGS("time.end", "0.9"), "not earlier");
}

START_TEST(a_damaged_checkpoint_is_refused) {
    const char *folder = interrupted_run();
    size_t size = 0;
    char *bytes = scratch_read(folder, "checkpoint.ldd", &size);
    const size_t places[] = {0, 8, 20, size / 2, size - 9, size - 1};
    for (size_t i = 0; i < sizeof places / sizeof *places; i++) {
        bytes[places[i]] ^= 4;
        scratch_write_bytes(folder, "checkpoint.ldd", bytes, size);
        assert_refused(folder, NO_SETTINGS, "is damaged");
        bytes[places[i]] ^= 4;
        scratch_write_bytes(folder, "checkpoint.ldd", bytes, places[i]);
        assert_refused(folder, NO_SETTINGS, "is damaged");
    }
}

/* With a checksum that is right. */
static void write_with_word(const char *folder, const char *bytes, size_t size, size_t at, uint64_t word) {
    uint64_t *words = memcpy(scratch_memory(size), bytes, size);
    words[at] = htole64(word);
    words[size / 8 - 1] = htole64(XXH64(words, size - 8, 0));
    scratch_write_bytes(folder, "checkpoint.ldd", words, size);
}

START_TEST(a_later_format_or_a_wrong_length_is_refused) {
    const char *folder = interrupted_run();
    size_t size = 0;
    const char *bytes = scratch_read(folder, "checkpoint.ldd", &size);
    write_with_word(folder, bytes, size, 1, 2);
    assert_refused(folder, NO_SETTINGS, "has format 2");
    write_with_word(folder, bytes, size, 2, UINT64_MAX);
    assert_refused(folder, NO_SETTINGS, "no part \"case.end_time\"");
    write_with_word(folder, bytes, size, 5, UINT64_MAX / 4);
    assert_refused(folder, NO_SETTINGS, "no part \"case.end_time\"");
}

/* An old run waits for the disk, and so takes another way through the writers. */
START_TEST(a_run_keeps_its_age_when_resumed) {
    const char *folder = interrupted_run();
    size_t size = 0;
    const char *bytes = scratch_read(folder, "checkpoint.ldd", &size);
    const char *name = memmem(bytes, size, "run.seconds", strlen("run.seconds"));
    const double week = 604800;
    uint64_t word;
    memcpy(&word, &week, sizeof word);
    write_with_word(folder, bytes, size, (size_t)(name - bytes) / 8 + 3, word);
    runs_expect(LDD_OK, garden_case, NO_SETTINGS, resuming(folder));
    ck_assert_double_ge(summary_number(folder, "wall_seconds"), week);
    runs_assert_same_results(folder, unbroken_run(NO_SETTINGS));
}

START_TEST(a_changed_table_is_refused) {
    const char *folder = interrupted_run();
    char *points = scratch_read(folder, "points.csv", NULL);
    points[strlen(points) - 2] ^= 1;
    unlink(scratch_path(folder, "points.csv"));
    assert_refused(folder, NO_SETTINGS, "points.csv is missing");
    scratch_write(folder, "points.csv", points);
    assert_refused(folder, NO_SETTINGS, "points.csv has changed");
}

/* A limit on file size stands in for a full disk. The first stops a field, the second a growing table. */
START_TEST(a_full_disk_leaves_earlier_output_intact) {
    const rlim_t limit = (rlim_t[]){2000, 30000}[_i];
    const char *const *settings = SETTINGS("time.step", "0.002", "output.every", "0.05");
    const char *path = scratch_write(scratch_folder(), "garden.yaml", garden_case);
    const char *folder = scratch_folder();
    const program_result result =
        RUN_PROGRAM("prlimit", scratch_format("--fsize=%lu", (unsigned long)limit), program_path(), "run",
                    path, "-o", folder, "--set", "time.step=0.002", "--set", "output.every=0.05");
    ASSERT_CONTAINS(ASSERT_EXIT(result, 4).err,
                    _i == 0 ? "field_0000.csv: File too" : "points.csv: File too");
    ck_assert_str_eq(summary_text(folder, "status"), "failed");
    ck_assert_ptr_null(strstr(scratch_list(folder), "tmp"));
    if (_i == 1) {
        ck_assert_uint_gt(result_table_read(folder, "points.csv").rows, 100);
        ck_assert_uint_eq(result_table_read(folder, "field_0004.csv").rows, 60);
    }
    runs_expect(LDD_OK, garden_case, settings, resuming(folder));
    runs_assert_same_results(folder, unbroken_run(settings));
}

/* The solver may change, so the results are not compared bit for bit. */
START_TEST(a_checkpoint_of_format_1_still_resumes) {
    const char *folder = scratch_folder();
    ASSERT_EXIT(RUN_PROGRAM("cp", "-R", "tests/checkpoint/format-1/.", folder), 0);
    const char *path = "tests/checkpoint/case.yaml";
    const char *reference = scratch_folder();
    ASSERT_CONTAINS(ASSERT_EXIT(RUN_LDDFLOW("run", path, "-o", folder, "--resume"), 0).err, "at t = 0.5 d");
    ASSERT_EXIT(RUN_LDDFLOW("run", path, "-o", reference), 0);
    const result_table resumed = result_table_read(folder, "balance.csv");
    const result_table unbroken = result_table_read(reference, "balance.csv");
    ck_assert_uint_eq(resumed.rows, 3);
    ck_assert_double_eq_tol(result_number(&resumed, -1, "leak"), 0.005, 1e-12);
    for (size_t i = 0; i < resumed.columns; i++) {
        const char *name = resumed.names[i];
        ck_assert_double_eq_tol(result_number(&resumed, -1, name), result_number(&unbroken, -1, name), 1e-4);
    }
    ck_assert_double_lt(summary_number(folder, "balance_error"), 1e-6);
}

Suite *test_suite(void) {
    Suite *suite = suite_create("checkpoint");
    TCase *tests = tcase_create("checkpoint");
    tcase_add_loop_test(tests, stopping_after_every_step_changes_nothing, 0,
                        sizeof variants / sizeof *variants);
    tcase_add_loop_test(tests, a_killed_run_resumes_from_its_last_checkpoint, 0, 3);
    tcase_add_test(tests, rows_past_the_checkpoint_are_dropped);
    tcase_add_test(tests, the_program_survives_kills_at_any_moment);
    tcase_add_loop_test(tests, a_signal_stops_the_program_after_a_checkpoint, 0, 3);
    tcase_add_test(tests, a_later_end_continues_a_finished_run);
    tcase_add_test(tests, resuming_a_finished_run_only_tidies_up);
    tcase_add_test(tests, an_extended_run_equals_one_that_was_long_from_the_start);
    tcase_add_test(tests, a_changed_case_is_refused);
    tcase_add_test(tests, a_damaged_checkpoint_is_refused);
    tcase_add_test(tests, a_later_format_or_a_wrong_length_is_refused);
    tcase_add_test(tests, a_run_keeps_its_age_when_resumed);
    tcase_add_test(tests, a_changed_table_is_refused);
    tcase_add_loop_test(tests, a_full_disk_leaves_earlier_output_intact, 0, 2);
    tcase_add_test(tests, a_checkpoint_of_format_1_still_resumes);
    suite_add_tcase(suite, tests);
    return suite;
}
