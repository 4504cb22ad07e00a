#include "files.h"

#include "base/file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

void die(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("bench: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    exit(EXIT_FAILURE);
}

char *path_of(char path[PATH_MAX], const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(path, PATH_MAX, format, arguments);
    va_end(arguments);
    if (length < 0 || length >= PATH_MAX) {
        die("a path is too long: %.80s...", path);
    }
    return path;
}

bool is_readable(const char *path) {
    return access(path, R_OK) == 0;
}

char *read_text(const char *path) {
    char *text = NULL;
    size_t room = 0;
    FILE *file = fopen(path, "r");
    if (!file || getdelim(&text, &room, '\0', file) < 0) {
        free(text);
        text = strdup("");
    }
    if (file) {
        fclose(file);
    }
    if (!text) {
        die("out of memory");
    }
    return text;
}

double number_after(const char *text, const char *label) {
    const char *found = strstr(text, label);
    if (!found) {
        return NAN;
    }
    const char *start = found + strlen(label);
    char *end;
    const double number = strtod(start, &end);
    return end > start ? number : NAN;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

void remove_tree(const char *path) {
    enum { OPEN_FOLDERS = 8 };
    if (nftw(path, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS) != 0 && errno != ENOENT) {
        die("cannot remove %s: %s", path, strerror(errno));
    }
}

static void copy_file(const char *source, const char *folder, const char *name) {
    ldd_file copy;
    ldd_error error;
    if (ldd_file_open(&copy, folder, name, &error) != LDD_OK) {
        die("%s", error.message);
    }
    const int original = open(source, O_RDONLY);
    char bytes[BUFSIZ];
    ssize_t size = -1;
    while (original >= 0 && (size = read(original, bytes, sizeof bytes)) > 0) {
        ldd_file_write(&copy, bytes, (size_t)size);
    }
    if (size < 0) {
        die("cannot read %s: %s", source, strerror(errno));
    }
    close(original);
    if (ldd_file_commit(&copy, &error) != LDD_OK) {
        die("%s", error.message);
    }
}

void copy_folder(const char *from, const char *to) {
    remove_tree(to);
    DIR *folder = opendir(from);
    if (!folder || mkdir(to, S_IRWXU) != 0) {
        die("cannot copy %s to %s: %s", from, to, strerror(errno));
    }
    for (const struct dirent *entry; (entry = readdir(folder));) {
        char source[PATH_MAX];
        struct stat status;
        if (stat(path_of(source, "%s/%s", from, entry->d_name), &status) == 0 && S_ISREG(status.st_mode)) {
            copy_file(source, to, entry->d_name);
        }
    }
    closedir(folder);
}
