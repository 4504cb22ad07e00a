#include "output/folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#define LIST_NAME "lddflow-files.txt"

static const char list_start[] = "# Written by lddflow. A new run in this folder removes these files.\n" //
    LDD_SUMMARY_NAME "\n" LDD_CHECKPOINT_NAME "\n";

const char *ldd_field_name(char name[LDD_FIELD_NAME_SIZE], size_t number, const char *extension) {
    snprintf(name, LDD_FIELD_NAME_SIZE, "field_%04zu.%s", number, extension);
    return name;
}

static ldd_status fail_on(const ldd_folder *folder, const char *verb, const char *name, int cause,
                          ldd_error *error) {
    return LDD_FAIL(error, LDD_WRITE_FAILED, "cannot %s %.700s/%.100s: %s", verb, folder->path, name,
                    strerror(cause));
}

static ldd_status open_list(ldd_folder *folder, ldd_error *error) {
    folder->list =
        openat(folder->descriptor, LIST_NAME, O_WRONLY | O_CREAT | O_APPEND | O_NOFOLLOW | O_CLOEXEC, 0666);
    return folder->list >= 0 ? LDD_OK : fail_on(folder, "write", LIST_NAME, errno, error);
}

/* A run that has just been killed holds its lock until its memory is released, so wait a little. On a file
 * system without locks the run goes ahead. */
static bool take_lock(const ldd_folder *folder) {
    enum { TRIES = 200, PAUSE_MICROSECONDS = 10000 };
    for (int i = 0; i < TRIES; i++) {
        if (flock(folder->descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) {
            return true;
        }
        usleep(PAUSE_MICROSECONDS);
    }
    return false;
}

ldd_status ldd_folder_open(ldd_folder *folder, const char *path, ldd_error *error) {
    *folder = (ldd_folder){.path = path, .descriptor = -1, .list = -1};
    LDD_TRY(ldd_folder_create(path, error));
    folder->descriptor = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder->descriptor < 0) {
        return LDD_FAIL_WRITE(error, path, errno);
    }
    if (!take_lock(folder)) {
        return LDD_FAIL(error, LDD_WRITE_FAILED, "cannot write to %.800s: another run is writing there",
                        path);
    }
    return open_list(folder, error);
}

void ldd_folder_close(ldd_folder *folder) {
    if (folder->list >= 0) {
        close(folder->list);
    }
    if (folder->descriptor >= 0) {
        close(folder->descriptor);
    }
}

static bool is_field(const char *name) {
    static const char prefix[] = "field_";
    if (strncmp(name, prefix, strlen(prefix)) != 0) {
        return false;
    }
    const char *number = name + strlen(prefix);
    const size_t digits = strspn(number, "0123456789");
    return digits >= 4 && (strcmp(number + digits, ".csv") == 0 || strcmp(number + digits, ".vtr") == 0);
}

/* The list may have been edited or cut short, so it is believed only about names that a run does write. */
static bool is_removable(const char *name) {
    static const char *const tables[] = {"balance.csv", "effort.csv",    "points.csv",
                                         "history.csv", "condition.csv", "fields.pvd"};
    for (size_t i = 0; i < sizeof tables / sizeof *tables; i++) {
        if (strcmp(name, tables[i]) == 0) {
            return true;
        }
    }
    return is_field(name);
}

static ldd_status remove_listed(const ldd_folder *folder, ldd_error *error) {
    const int descriptor = openat(folder->descriptor, LIST_NAME, O_RDONLY | O_CLOEXEC);
    FILE *list = descriptor < 0 ? NULL : fdopen(descriptor, "r");
    if (!list) {
        const int cause = errno;
        close(descriptor);
        return fail_on(folder, "read", LIST_NAME, cause, error);
    }
    ldd_status status = LDD_OK;
    char name[NAME_MAX + 2];
    while (status == LDD_OK && fgets(name, sizeof name, list)) {
        name[strcspn(name, "\r\n")] = '\0';
        if (is_removable(name) && unlinkat(folder->descriptor, name, 0) != 0 && errno != ENOENT) {
            status = fail_on(folder, "remove", name, errno, error);
        }
    }
    fclose(list);
    return status;
}

/* Other commands may be writing their own files here meanwhile. */
static bool is_temporary_of_a_run(const char *name) {
    const char *suffix = strrchr(name, '.');
    if (name[0] != '.' || suffix == name || strcmp(suffix, LDD_TEMPORARY_SUFFIX) != 0) {
        return false;
    }
    char final[NAME_MAX + 1];
    snprintf(final, sizeof final, "%.*s", (int)(suffix - name - 1), name + 1);
    return is_removable(final) || strcmp(final, LDD_CHECKPOINT_NAME) == 0;
}

size_t ldd_folder_sweep(const ldd_folder *folder) {
    size_t fields = 0;
    DIR *entries = opendir(folder->path);
    if (!entries) {
        return fields;
    }
    for (const struct dirent *entry = readdir(entries); entry; entry = readdir(entries)) {
        fields += is_field(entry->d_name);
        if (is_temporary_of_a_run(entry->d_name)) {
            unlinkat(folder->descriptor, entry->d_name, 0);
        }
    }
    closedir(entries);
    return fields;
}

static ldd_status append_to_list(const ldd_folder *folder, const char *text, ldd_error *error) {
    const int cause = ldd_write_all(folder->list, text, strlen(text));
    return cause == 0 ? LDD_OK : fail_on(folder, "write", LIST_NAME, cause, error);
}

ldd_status ldd_folder_clear(ldd_folder *folder, ldd_error *error) {
    if (lseek(folder->list, 0, SEEK_END) > 0) {
        LDD_TRY(remove_listed(folder, error));
        if (unlinkat(folder->descriptor, LIST_NAME, 0) != 0) {
            return fail_on(folder, "remove", LIST_NAME, errno, error);
        }
        close(folder->list);
        LDD_TRY(open_list(folder, error));
    }
    return append_to_list(folder, list_start, error);
}

ldd_status ldd_folder_add(ldd_folder *folder, const char *name, ldd_file *file, ldd_error *error) {
    char line[NAME_MAX + 2];
    snprintf(line, sizeof line, "%s\n", name);
    LDD_TRY(append_to_list(folder, line, error)); /* first, so that a kill leaves no file unlisted */
    return ldd_file_open(file, folder->path, name, error);
}

ldd_status ldd_folder_commit(const ldd_folder *folder, ldd_file *file, ldd_error *error) {
    if (folder->durable) {
        ldd_file_sync(file);
    }
    file->expendable = !folder->precious;
    return ldd_file_commit(file, error);
}
