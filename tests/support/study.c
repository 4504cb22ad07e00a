#include "study.h"

#include "scratch.h"

result_table study_sweep(const char *const options[]) {
    enum { MOST_WORDS = 40 };
    const char *folder = scratch_folder();
    const char *words[MOST_WORDS] = {program_path(), "sweep", EXACT_CASE, "-o",
                                     scratch_path(folder, "table.csv")};
    for (int count = 5; *options; options++) {
        ck_assert_int_lt(count, MOST_WORDS - 1);
        words[count++] = *options;
    }
    ASSERT_EXIT(program_wait(program_start(words)), 0);
    return result_table_read(folder, "table.csv");
}
