/* The input is a project's files, in the order below, with an "@" between them. */
#include "harness.h"

#include "base/file.h"

#include <string.h>

/* The linker puts this in place of the library's: waiting for the disk would take most of the time. */
void skip_sync(ldd_file *file) __asm__("__wrap_ldd_file_sync");

void skip_sync(ldd_file *file) {
    (void)file;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const names[] = {"Selector.in", "PROFILE.DAT", "atmosph.in", "Mater.in"};
    const char *folder = fuzz_empty_folder();
    for (size_t i = 0, at = 0; i < sizeof names / sizeof *names && at < size; i++) {
        const uint8_t *mark = memchr(data + at, '@', size - at);
        const size_t length = mark ? (size_t)(mark - data) - at : size - at;
        fuzz_write(names[i], data + at, length);
        at += length + 1;
    }
    ldd_error error = {0};
    fuzz_accepted(ldd_import_hydrus(folder, folder, NULL, NULL, &error), &error);
    return 0;
}
