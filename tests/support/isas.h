/* Running a test once for every instruction set that this processor has. */
#ifndef LDD_TESTS_ISAS_H
#define LDD_TESTS_ISAS_H

#include "base/isa.h"

#include <check.h>

/* A suite in which `_i` numbers the sets, narrowest first; $LDDFLOW_ISA limits them. `tests` ends with NULL.
 * `after` runs after each test, unless it is NULL. */
Suite *isa_suite(const char *name, const TTest *const *tests, SFun after);

/* Returns the set with that number, and has the library pick it from now on. */
ldd_isa isa_use(int number);

#endif
