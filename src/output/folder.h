/* The folder of a run. It keeps a list of the files that lddflow wrote there, so that a new run can clear
 * away the results of the last one and nothing else. */
#ifndef LDD_OUTPUT_FOLDER_H
#define LDD_OUTPUT_FOLDER_H

#include "base/file.h"

#define LDD_SUMMARY_NAME "summary.json"
#define LDD_CHECKPOINT_NAME "checkpoint.ldd"

enum { LDD_FIELD_NAME_SIZE = 32 };

typedef struct {
    const char *path;
    int descriptor; /* holds the lock */
    int list;       /* the list of files, open for appending */
    bool precious;  /* the run has cost enough to be guarded against a power cut */
    bool durable;   /* files are committed only once they are on the disk */
} ldd_folder;

/* Makes the folder, locks it against other runs and makes sure that it can be written. `path` must outlive
 * it. Close it even after a failure. */
ldd_status ldd_folder_open(ldd_folder *folder, const char *path, ldd_error *error);
void ldd_folder_close(ldd_folder *folder);

/* Removes the listed files but for the summary and the checkpoint, which the caller has replaced, and starts
 * the list anew. */
ldd_status ldd_folder_clear(ldd_folder *folder, ldd_error *error);

/* Removes the temporary files of a run that was killed. Returns the number of field files in the folder. */
size_t ldd_folder_sweep(const ldd_folder *folder);

/* Lists a file and opens it. */
ldd_status ldd_folder_add(ldd_folder *folder, const char *name, ldd_file *file, ldd_error *error);

/* Commits a file, after waiting for the disk if the folder is to be durable. */
ldd_status ldd_folder_commit(const ldd_folder *folder, ldd_file *file, ldd_error *error);

/* "field_0012.csv" for 12 and "csv". Returns `name`. */
const char *ldd_field_name(char name[LDD_FIELD_NAME_SIZE], size_t number, const char *extension);

#endif
