/* A running checksum: XXH64 with seed 0, which is the same on every machine. */
#ifndef LDD_OUTPUT_CHECKSUM_H
#define LDD_OUTPUT_CHECKSUM_H

#define XXH_INLINE_ALL /* one library less to load at start-up */
#include <xxhash.h>

#include <stdint.h>

typedef XXH64_state_t ldd_checksum;

static inline void ldd_checksum_start(ldd_checksum *checksum) {
    XXH64_reset(checksum, 0);
}

static inline void ldd_checksum_add(ldd_checksum *checksum, const void *bytes, size_t size) {
    XXH64_update(checksum, bytes, size);
}

static inline uint64_t ldd_checksum_value(const ldd_checksum *checksum) {
    return XXH64_digest(checksum);
}

#endif
