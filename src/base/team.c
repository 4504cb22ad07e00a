#include "base/team.h"

#include "base/clock.h"

#include <omp.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

/* Handing a thread less than this costs more than it saves. */
#define LEAST_CELLS ((size_t)2048)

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

ldd_team ldd_team_make(int most) {
    int threads = omp_get_active_level() < omp_get_max_active_levels() ? omp_get_max_threads() : 1;
    threads = threads < most ? threads : most;
    return (ldd_team){.threads = threads < LDD_MAX_THREADS ? threads : LDD_MAX_THREADS};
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

void ldd_team_run(ldd_team *team, void (*body)(void *context), void *context) {
    if (team->threads == 1) {
        const unsigned before = flush_subnormals();
        body(context);
        restore_subnormals(before);
        return;
    }
#pragma omp parallel num_threads(team->threads)
    {
        const unsigned before = flush_subnormals();
        if (omp_get_thread_num() == 0) {
            body(context);
        }
#pragma omp barrier /* the other threads run tasks from here */
        restore_subnormals(before);
    }
}

int ldd_team_member(const ldd_team *team) {
    return team->threads > 1 ? omp_get_thread_num() : 0;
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

static void share(int shares, int count, bool singly, ldd_item *item, void *context) {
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
    take_part(&work);
#pragma omp taskwait
}

static void run_loop(ldd_team *team, int count, size_t cells, bool singly, ldd_item *item, void *context) {
    const size_t worth = cells / LEAST_CELLS;
    int shares = !team ? 1 : worth < (size_t)count ? (int)worth : count;
    const bool outermost = shares > 1 && team->depth == 0;
    const double start = outermost ? ldd_seconds() : 0;
    if (outermost) {
        team->depth = 1;
    }
    shares = shares > 1 && shares > team->threads ? team->threads : shares;
    if (shares > 1) {
        share(shares, count, singly, item, context);
    } else {
        for (int i = 0; i < count; i++) {
            item(context, i);
        }
    }
    if (outermost) {
        team->depth = 0;
        team->shared_seconds += ldd_seconds() - start;
        team->barriers++;
    }
}

void ldd_team_for(ldd_team *team, int count, size_t cells, ldd_item *item, void *context) {
    run_loop(team, count, cells, false, item, context);
}

void ldd_team_balance(ldd_team *team, int count, size_t cells, ldd_item *item, void *context) {
    run_loop(team, count, cells, true, item, context);
}
