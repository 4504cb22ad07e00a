#include "harness.h"

#include <dirent.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static char folder[PATH_MAX / 2];

void fuzz_fail(const char *promise) {
    fprintf(stderr, "broken promise: %s\n", promise);
    abort();
}

bool fuzz_accepted(ldd_status status, const ldd_error *error) {
    if (status != LDD_OK) {
        REQUIRE(status == LDD_BAD_INPUT || status == LDD_NO_MEMORY);
        REQUIRE(error->status == status && error->message[0] != '\0');
    }
    return status == LDD_OK;
}

void fuzz_require_finite(const double *numbers, size_t count) {
    for (size_t i = 0; i < count; i++) {
        REQUIRE(isfinite(numbers[i]));
    }
}

static void remove_files(void) {
    DIR *entries = opendir(folder);
    REQUIRE(entries);
    for (const struct dirent *entry = readdir(entries); entry; entry = readdir(entries)) {
        unlinkat(dirfd(entries), entry->d_name, 0); /* fails for "." and ".." */
    }
    closedir(entries);
}

static void remove_folder(void) {
    remove_files();
    rmdir(folder);
}

const char *fuzz_empty_folder(void) {
    if (folder[0] == '\0') {
        const char *parent = getenv("TMPDIR");
        snprintf(folder, sizeof folder, "%s/lddflow-fuzz-XXXXXX", parent ? parent : "/tmp");
        REQUIRE(mkdtemp(folder));
        atexit(remove_folder);
    }
    remove_files();
    return folder;
}

const char *fuzz_write(const char *name, const void *bytes, size_t size) {
    static char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "wb");
    REQUIRE(file);
    const size_t written = fwrite(bytes, 1, size, file);
    REQUIRE(fclose(file) == 0 && written == size);
    return path;
}
