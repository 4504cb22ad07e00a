/* Memory that is taken piece by piece and released all at once. */
#ifndef LDD_BASE_ARENA_H
#define LDD_BASE_ARENA_H

#include <stdbool.h>
#include <stddef.h>

/* Starts zeroed. */
typedef struct {
    struct ldd_arena_block *blocks;
    size_t bytes; /* taken so far */
    bool failed;  /* some request was refused, so a run of requests can be checked once */
} ldd_arena;

/* Zeroed room for `count` items, aligned to a cache line; NULL if there is none. Large pieces take up no
 * memory until they are written, and then lie near the thread that wrote them. */
void *ldd_arena_take(ldd_arena *arena, size_t count, size_t size);

#define LDD_TAKE(arena, type, count) ((type *)ldd_arena_take(arena, (size_t)(count), sizeof(type)))

/* A copy of a string; NULL if there is no room. */
char *ldd_arena_copy_text(ldd_arena *arena, const char *text);

void ldd_arena_release(ldd_arena *arena);

/* The bytes that this process may use: the least of physical memory, its control group's limit and its own.
 */
double ldd_memory_limit(void);

#endif
