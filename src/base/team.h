/* Sharing loops among OpenMP threads, as tasks inside one long-lived parallel region.
 *
 * The items of a loop never depend on the number of threads, and whatever is summed over them is summed in
 * their order afterwards. That is why results are the same bit for bit on any number of threads. */
#ifndef LDD_BASE_TEAM_H
#define LDD_BASE_TEAM_H

#include <stddef.h>

enum {
    LDD_MAX_THREADS = 256,
    LDD_CELLS_PER_THREAD = 2048 /* handing a thread less than this costs more than it saves */
};

typedef struct {
    int threads;
    int present; /* `threads` inside the parallel region, else 1 */
    int depth;   /* 1 while an outermost loop is running */
    /* The outermost loops so far, by the number of threads that they are worth. */
    struct {
        double seconds;
        long count;
    } loops[LDD_MAX_THREADS + 1];
    /* When other programs have the cores, waiting for a thread that is not running costs more than working
     * alone. */
    double watched_since, stalled_seconds;
    double alone_until, alone_seconds;
} ldd_team;

/* A team of as many threads as OpenMP offers the caller, and at most `most`. It has no more than there are
 * processors, unless the environment insists with OMP_DYNAMIC=false. */
ldd_team ldd_team_make(int most);

/* Runs `body` on the calling thread while the others wait for its loops. A team of one starts no threads.
 * A body may call this again, and a NULL team only calls it. */
void ldd_team_run(ldd_team *team, void (*body)(void *context), void *context);

typedef void ldd_item(void *context, int item);

/* Calls `item` for 0 ... count - 1 and returns when all are done. `cells` is the size of the whole loop, and
 * limits the number of threads. Each thread gets the same stretch of every loop, so that its data stays in
 * its cache. An item may run a loop of its own. With a NULL team the caller does it all. */
void ldd_team_for(ldd_team *team, int count, size_t cells, ldd_item *item, void *context);

/* The same for items of uneven cost: a thread that runs out takes over from the far end of another's stretch.
 */
void ldd_team_balance(ldd_team *team, int count, size_t cells, ldd_item *item, void *context);

/* The calling thread's number, below team->threads. */
int ldd_team_member(const ldd_team *team);

#endif
