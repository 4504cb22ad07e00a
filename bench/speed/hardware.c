/* The machine, and how times are taken on it. */
#include "base/arena.h"
#include "base/clock.h"
#include "base/isa.h"
#include "bench.h"
#include "files.h"
#include "table.h"

#include <math.h>
#include <omp.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void print_processor(void) {
    char *text = read_text("/proc/cpuinfo");
    const char *line = strstr(text, "model name");
    const char *name = line ? strchr(line, ':') : NULL;
    name = name ? name + strspn(name, ": ") : "unknown";
    printf("| %.*s |", (int)strcspn(name, "\n"), name);
    free(text);
}

enum { STOP = -1 };

static void make_trip(_Atomic int *counter, int trip) {
    atomic_store_explicit(counter, 2 * trip + 1, memory_order_release);
    while (atomic_load_explicit(counter, memory_order_acquire) != 2 * trip + 2) {
    }
}

/* Returns seconds per trip. The trips are few, so that most batches escape being interrupted. */
static double ask(_Atomic int *counter) {
    enum { TRIPS = 500 };
    make_trip(counter, 0); /* waits until the other thread is running */
    const double start = ldd_seconds();
    for (int trip = 1; trip <= TRIPS; trip++) {
        make_trip(counter, trip);
    }
    const double seconds = (ldd_seconds() - start) / TRIPS;
    atomic_store(counter, STOP);
    return seconds;
}

static void answer(_Atomic int *counter) {
    for (int seen; (seen = atomic_load_explicit(counter, memory_order_acquire)) != STOP;) {
        if (seen % 2 == 1) {
            atomic_store_explicit(counter, seen + 1, memory_order_release);
        }
    }
}

/* Confines the calling thread to the first or the last of the allowed cores. */
static void pin(const cpu_set_t *allowed, bool last) {
    cpu_set_t chosen;
    CPU_ZERO(&chosen);
    for (int i = 0; i < CPU_SETSIZE && CPU_COUNT(&chosen) == 0; i++) {
        const int core = last ? CPU_SETSIZE - 1 - i : i;
        if (CPU_ISSET(core, allowed)) {
            CPU_SET(core, &chosen);
        }
    }
    sched_setaffinity(0, sizeof chosen, &chosen);
}

static double round_trip_seconds(void) {
    _Alignas(64) _Atomic int counter = 0;
    double seconds = NAN;
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) != 0) {
        return NAN;
    }
#pragma omp parallel num_threads(2)
    if (omp_get_num_threads() == 2) {
        pin(&allowed, omp_get_thread_num() == 1);
#pragma omp barrier
        if (omp_get_thread_num() == 0) {
            seconds = ask(&counter);
        } else {
            answer(&counter);
        }
        sched_setaffinity(0, sizeof allowed, &allowed);
    }
    return seconds;
}

static int ascending(const void *first, const void *second) {
    const double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

/* Not the best, since the cores of a virtual machine move nearer and farther apart. */
static double median_round_trip(void) {
    double batches[41];
    for (int i = 0; i < COUNT(batches); i++) {
        batches[i] = round_trip_seconds();
    }
    qsort(batches, COUNT(batches), sizeof *batches, ascending);
    return batches[COUNT(batches) / 2];
}

void report_hardware(const bench *b) {
    const ldd_isa isa = ldd_isa_detect();
    printf("## Hardware\n");
    table_start("processor | logical cores | instruction set | memory, GB | cache line there and back, ns");
    print_processor();
    cell_count(b->cores);
    cell_text(isa == LDD_ISA_AVX512 ? "AVX-512" : isa == LDD_ISA_AVX2 ? "AVX2" : "baseline");
    cell_figure(ldd_memory_limit() / 1e9);
    cell_figure(b->cores > 1 ? 1e9 * median_round_trip() : NAN);
    row_end();
    printf(
        "\nTimes are wall seconds of whole processes of lddflow %s, output included: the best of %d, with\n"
        "the things compared run in turn.\n",
        ldd_version(), b->repeats);
    if (b->quick) {
        printf("\n**This is a quick run of shortened problems. Its figures mean nothing.**\n");
    }
}
