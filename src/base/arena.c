#include "base/arena.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

enum { LINE = 64, SMALL_BLOCK = 1 << 20, HUGE_PAGE = 2 << 20, LARGE_BLOCK = 16 * HUGE_PAGE };

struct ldd_arena_block {
    struct ldd_arena_block *next;
    char *memory;
    size_t size, used;
};

#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define LDD_CHECKED_HEAP
#endif
#endif
#if defined(__SANITIZE_ADDRESS__) || defined(LDD_CHECKED_HEAP)
static const bool checked_heap = true; /* a heap block per piece, so that the sanitizer sees overruns */
#else
static const bool checked_heap = false;
#endif

static char *map_block(size_t size) {
    if (checked_heap) {
        void *memory = NULL;
        return posix_memalign(&memory, LINE, size) == 0 ? memset(memory, 0, size) : NULL;
    }
    char *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED) {
        return NULL;
    }
#ifdef MADV_HUGEPAGE
    if (size >= HUGE_PAGE) {
        madvise(memory, size, MADV_HUGEPAGE); /* fewer page faults and TLB misses; harmless if refused */
    }
#endif
    return memory;
}

static struct ldd_arena_block *add_block(ldd_arena *arena, size_t bytes) {
    const size_t usual = arena->blocks || bytes > SMALL_BLOCK ? LARGE_BLOCK : SMALL_BLOCK;
    const size_t size = checked_heap || bytes > usual ? bytes : usual;
    struct ldd_arena_block *block = malloc(sizeof *block);
    char *memory = block ? map_block(size) : NULL;
    if (!memory) {
        free(block);
        return NULL;
    }
    *block = (struct ldd_arena_block){.next = arena->blocks, .memory = memory, .size = size};
    arena->blocks = block;
    return block;
}

/* Large arrays are read side by side. Starting each at another place in a page keeps them out of the same
 * cache sets. */
static size_t padded(size_t bytes) {
    const size_t page = 4096, stagger = (size_t)5 * LINE;
    return bytes < 4 * page ? (bytes + LINE - 1) / LINE * LINE : (bytes + page - 1) / page * page + stagger;
}

void *ldd_arena_take(ldd_arena *arena, size_t count, size_t size) {
    if (size > 0 && count > SIZE_MAX / 4 / size) {
        arena->failed = true;
        return NULL;
    }
    const size_t wanted = count * size > 0 ? count * size : 1;
    const size_t bytes = checked_heap ? wanted : padded(wanted);
    struct ldd_arena_block *block = arena->blocks;
    if (!block || block->size - block->used < bytes) {
        block = add_block(arena, bytes);
    }
    if (!block) {
        arena->failed = true;
        return NULL;
    }
    void *piece = block->memory + block->used;
    block->used += bytes;
    arena->bytes += bytes;
    return piece;
}

char *ldd_arena_copy_text(ldd_arena *arena, const char *text) {
    const size_t size = strlen(text) + 1;
    char *copy = LDD_TAKE(arena, char, size);
    return copy ? memcpy(copy, text, size) : NULL;
}

void ldd_arena_release(ldd_arena *arena) {
    struct ldd_arena_block *block = arena->blocks;
    *arena = (ldd_arena){0};
    while (block) {
        struct ldd_arena_block *next = block->next;
        if (checked_heap) {
            free(block->memory);
        } else {
            munmap(block->memory, block->size);
        }
        free(block);
        block = next;
    }
}

static double limit_in_file(const char *path) {
    char text[32] = "";
    FILE *file = fopen(path, "r");
    if (!file) {
        return INFINITY;
    }
    const double bytes = fgets(text, sizeof text, file) ? (double)strtoull(text, NULL, 10) : 0;
    fclose(file);
    return bytes > 0 ? bytes : INFINITY;
}

double ldd_memory_limit(void) {
    double limit = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    limit = fmin(limit, limit_in_file("/sys/fs/cgroup/memory.max"));
    limit = fmin(limit, limit_in_file("/sys/fs/cgroup/memory/memory.limit_in_bytes"));
    struct rlimit own;
    if (getrlimit(RLIMIT_AS, &own) == 0 && own.rlim_cur != RLIM_INFINITY) {
        limit = fmin(limit, (double)own.rlim_cur);
    }
    return limit;
}
