#include "scratch.h"

#include <check.h>
#include <dirent.h>
#include <ftw.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Chained, so that a leak checker finds every block still in reach. */
typedef struct block {
    struct block *next;
    max_align_t content[];
} block;

static block *blocks;
static char root[PATH_MAX];

bool scratch_begin(void) {
    const char *base = getenv("TMPDIR");
    snprintf(root, sizeof root, "%s/lddflow-test-XXXXXX", base && *base ? base : "/tmp");
    return mkdtemp(root) != NULL;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    remove(path);
    return 0;
}

void scratch_end(void) {
    nftw(root, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    while (blocks) {
        block *next = blocks->next;
        free(blocks);
        blocks = next;
    }
}

void *scratch_memory(size_t size) {
    block *taken = calloc(1, sizeof *taken + size);
    if (!taken) {
        abort();
    }
    taken->next = blocks;
    blocks = taken;
    return taken->content;
}

const char *scratch_format(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = scratch_memory(size);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

const char *scratch_path(const char *folder, const char *name) {
    return scratch_format("%s/%s", folder, name);
}

const char *scratch_folder(void) {
    char *folder = (char *)scratch_path(root, "XXXXXX");
    ck_assert_msg(mkdtemp(folder), "cannot create %s", folder);
    return folder;
}

const char *scratch_write_bytes(const char *folder, const char *name, const void *bytes, size_t size) {
    const char *path = scratch_path(folder, name);
    FILE *file = fopen(path, "wb");
    ck_assert_msg(file, "cannot write %s", path);
    const size_t written = fwrite(bytes, 1, size, file);
    ck_assert_msg(fclose(file) == 0 && written == size, "cannot write %s", path);
    return path;
}

const char *scratch_write(const char *folder, const char *name, const char *text) {
    return scratch_write_bytes(folder, name, text, strlen(text));
}

char *scratch_read(const char *folder, const char *name, size_t *size) {
    const char *path = scratch_path(folder, name);
    FILE *file = fopen(path, "rb");
    ck_assert_msg(file, "cannot read %s", path);
    struct stat status;
    ck_assert_int_eq(fstat(fileno(file), &status), 0);
    char *text = scratch_memory((size_t)status.st_size + 1);
    const size_t count = fread(text, 1, (size_t)status.st_size, file);
    fclose(file);
    if (size) {
        *size = count;
    }
    return text;
}

bool scratch_exists(const char *folder, const char *name) {
    return access(scratch_path(folder, name), F_OK) == 0;
}

const char *scratch_list(const char *folder) {
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, NULL, alphasort);
    ck_assert_msg(count >= 0, "cannot list %s", folder);
    char *list = scratch_memory((size_t)count * (NAME_MAX + 1) + 1);
    char *end = list;
    for (int i = 0; i < count; i++) {
        if (strcmp(entries[i]->d_name, ".") != 0 && strcmp(entries[i]->d_name, "..") != 0) {
            end = stpcpy(stpcpy(end, entries[i]->d_name), " ");
        }
        free(entries[i]);
    }
    free(entries);
    return list;
}
