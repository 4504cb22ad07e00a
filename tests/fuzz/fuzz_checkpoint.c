/* The input is a checkpoint. It is tried as it is, and again with a right checksum, which a fuzzer would
 * never find and behind which most of the reader lies. */
#include "harness.h"

#include "output/archive.h"

#include <endian.h>
#include <stdlib.h>
#include <string.h>

static void read_parts(const void *bytes, size_t size) {
    fuzz_empty_folder();
    ldd_archive archive;
    ldd_error error = {0};
    uint64_t words[4];
    if (fuzz_accepted(ldd_archive_open(&archive, fuzz_write("checkpoint", bytes, size), &error), &error)) {
        fuzz_accepted(ldd_archive_get(&archive, "case", "end_time", words, 1, &error), &error);
        fuzz_accepted(ldd_archive_get(&archive, "state", "head", words, 4, &error), &error);
    }
    ldd_archive_close(&archive);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    read_parts(data, size);
    size -= size % sizeof(uint64_t);
    uint8_t *sealed = malloc(size + sizeof(uint64_t));
    REQUIRE(sealed);
    ldd_checksum checksum;
    ldd_checksum_start(&checksum);
    ldd_checksum_add(&checksum, data, size);
    memcpy(sealed, data, size);
    memcpy(sealed + size, &(uint64_t){htole64(ldd_checksum_value(&checksum))}, sizeof(uint64_t));
    read_parts(sealed, size + sizeof(uint64_t));
    free(sealed);
    return 0;
}
