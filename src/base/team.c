#include "base/team.h"

#include "base/clock.h"

#include <math.h>
#include <omp.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <strings.h>

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

/* The items still to do, as first << 32 | end. A cache line each, since owners change them all the time. */
typedef struct {
    _Alignas(64) _Atomic uint64_t left;
} stretch;

typedef struct {
    ldd_item *item;
    void *context;
    int shares;
    bool singly;
    stretch stretches[LDD_MAX_THREADS];
} loop;

/* With more threads than processors OpenMP puts idle ones to sleep, and waking them costs more than a loop.
 */
static int threads_on_offer(void) {
    const char *dynamic = getenv("OMP_DYNAMIC");
    const int asked = omp_get_max_threads();
    if (asked == 1 || (dynamic && strcasecmp(dynamic, "false") == 0)) {
        return asked;
    }
    const int processors = omp_get_num_procs();
    return asked < processors ? asked : processors;
}

ldd_team ldd_team_make(int most) {
    int threads = omp_get_active_level() < omp_get_max_active_levels() ? threads_on_offer() : 1;
    threads = threads < most ? threads : most;
    return (ldd_team){.present = 1, .threads = threads < LDD_MAX_THREADS ? threads : LDD_MAX_THREADS};
}

/* Conductances in dry soil sink to subnormal numbers, which some processors take a hundred times longer over.
 */
static unsigned flush_subnormals(void) {
#if defined(__x86_64__)
    const unsigned flush_results = 0x8000, flush_operands = 0x40;
    const unsigned before = _mm_getcsr();
    _mm_setcsr(before | flush_results | flush_operands);
    return before;
#else
    return 0;
#endif
}

static void restore_subnormals(unsigned before) {
#if defined(__x86_64__)
    _mm_setcsr(before);
#else
    (void)before;
#endif
}

/* Notes a wait. If long ones take up a third of the time, the team's leader works alone for a while, and for
 * twice as long each time that it happens again at once. */
static void note_wait(ldd_team *team, double waited, double now) {
    const double long_wait = 1e-3, window = 0.06, longest_alone = 2;
    if (now - team->watched_since > window + waited) {
        team->alone_seconds *= team->stalled_seconds > 0 || now < team->alone_until + 2 * window ? 1 : 0;
        team->watched_since = now - waited;
        team->stalled_seconds = 0;
    }
    team->stalled_seconds += waited > long_wait ? waited : 0;
    if (team->stalled_seconds > window / 3) {
        team->alone_seconds = fmin(fmax(2 * team->alone_seconds, window / 3), longest_alone);
        team->alone_until = team->watched_since = now + team->alone_seconds;
        team->stalled_seconds = 0;
    }
}

void ldd_team_run(ldd_team *team, void (*body)(void *context), void *context) {
    if (!team || team->present > 1) {
        body(context);
        return;
    }
    const double start = team->threads > 1 ? ldd_seconds() : 0;
    if (team->threads == 1 || start < team->alone_until) {
        const unsigned before = flush_subnormals();
        const int offered = omp_get_max_threads();
        /* OpenBLAS keeps to one thread by itself only inside a parallel region. */
        omp_set_num_threads(1);
        body(context);
        omp_set_num_threads(offered);
        restore_subnormals(before);
        return;
    }
    double working = 0;
#pragma omp parallel num_threads(team->threads)
    {
        const unsigned before = flush_subnormals();
        if (omp_get_thread_num() == 0) {
            team->present = omp_get_num_threads();
            omp_set_num_threads(1);
            working = -ldd_seconds();
            body(context);
            working += ldd_seconds();
            team->present = 1;
        }
#pragma omp barrier /* the other threads run tasks from here */
        restore_subnormals(before);
    }
    const double end = ldd_seconds();
    note_wait(team, end - start - working, end);
}

int ldd_team_member(const ldd_team *team) {
    return team->present > 1 ? omp_get_thread_num() : 0;
}

static uint64_t pack(int first, int end) {
    return (uint64_t)first << 32 | (uint64_t)end;
}

/* Takes items off a stretch until it is empty: all at once, or singly from the near or the far end. */
static void drain(loop *work, stretch *from, bool own) {
    uint64_t left = atomic_load_explicit(&from->left, memory_order_relaxed);
    for (;;) {
        int first = (int)(left >> 32), end = (int)(left & UINT32_MAX);
        if (first >= end) {
            return;
        }
        const uint64_t rest = !work->singly ? 0 : own ? pack(first + 1, end) : pack(first, end - 1);
        if (!atomic_compare_exchange_weak(&from->left, &left, rest)) {
            continue;
        }
        if (work->singly) {
            first = own ? first : end - 1;
            end = first + 1;
        }
        for (int item = first; item < end; item++) {
            work->item(work->context, item);
        }
        left = rest;
    }
}

static void take_part(loop *work) {
    const int own = omp_get_thread_num() % work->shares;
    for (int offset = 0; offset < work->shares; offset++) {
        drain(work, &work->stretches[(own + offset) % work->shares], offset == 0);
    }
}

/* Returns the time at which the caller ran out of items. */
static double share(int shares, int count, bool singly, ldd_item *item, void *context) {
    loop work; /* not zeroed: only the first stretches are used */
    work.item = item;
    work.context = context;
    work.shares = shares;
    work.singly = singly;
    for (int s = 0; s < shares; s++) {
        atomic_init(&work.stretches[s].left,
                    pack((int)((int64_t)count * s / shares), (int)((int64_t)count * (s + 1) / shares)));
    }
    for (int s = 1; s < shares; s++) {
#pragma omp task shared(work)
        take_part(&work);
    }
    /* As a task of its own, so that the loops inside its items do not wait for the tasks above. */
#pragma omp task shared(work) if (0)
    take_part(&work);
    const double done = ldd_seconds();
#pragma omp taskwait
    return done;
}

/* Tasks are handed out one by one, each in the time that some 200 cells take. A loop is then quickest on the
 * square root of its cells over that. */
static int threads_worth(size_t cells, int count) {
    const double cells_per_task = 200;
    const double worth = fmin((double)cells / LDD_CELLS_PER_THREAD, sqrt((double)cells / cells_per_task));
    const int most = count < LDD_MAX_THREADS ? count : LDD_MAX_THREADS;
    return worth < most ? (int)worth : most;
}

static void run_loop(ldd_team *team, int count, size_t cells, bool singly, ldd_item *item, void *context) {
    const int worth = team ? threads_worth(cells, count) : 1;
    int shares = worth;
    const bool outermost = shares > 1 && team->depth == 0;
    const double start = outermost ? ldd_seconds() : 0;
    if (outermost) {
        team->depth = 1;
    }
    if (shares > 1) {
        const int most = outermost && start < team->alone_until ? 1 : team->present;
        shares = shares < most ? shares : most;
    }
    const double done = shares > 1 ? share(shares, count, singly, item, context) : INFINITY;
    for (int i = 0; shares <= 1 && i < count; i++) {
        item(context, i);
    }
    if (outermost) {
        const double end = ldd_seconds();
        team->depth = 0;
        team->loops[worth].seconds += end - start;
        team->loops[worth].count++;
        if (end - done > 4 * (done - start)) {
            note_wait(team, end - done, end);
        }
    }
}

void ldd_team_for(ldd_team *team, int count, size_t cells, ldd_item *item, void *context) {
    run_loop(team, count, cells, false, item, context);
}

void ldd_team_balance(ldd_team *team, int count, size_t cells, ldd_item *item, void *context) {
    run_loop(team, count, cells, true, item, context);
}
