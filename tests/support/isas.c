#include "isas.h"

#include <stdlib.h>

Suite *isa_suite(const char *name, const TTest *const *tests, SFun after) {
    const ldd_isa widest = ldd_isa_detect();
    const int count = widest == LDD_ISA_AVX512 ? 3 : widest == LDD_ISA_AVX2 ? 2 : 1;
    Suite *suite = suite_create(name);
    TCase *all = tcase_create(name);
    tcase_add_checked_fixture(all, NULL, after);
    for (; *tests; tests++) {
        tcase_add_loop_test(all, *tests, 0, count);
    }
    suite_add_tcase(suite, all);
    return suite;
}

ldd_isa isa_use(int number) {
    static const char *const names[] = {"base", "avx2", "avx512"};
    static const ldd_isa sets[] = {LDD_ISA_BASE, LDD_ISA_AVX2, LDD_ISA_AVX512};
    setenv("LDDFLOW_ISA", names[number], 1);
    ck_assert_int_eq(ldd_isa_detect(), sets[number]);
    return sets[number];
}
