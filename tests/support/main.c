#include "scratch.h"
#include "suite.h"

#include <stdio.h>
#include <stdlib.h>

int main(void) {
    setenv("CK_DEFAULT_TIMEOUT", "300", 0); /* only there to end a hang: no test is about speed */
    setenv("OMP_DYNAMIC", "false", 1);      /* so that tests get the threads they ask for, on any machine */
    if (!scratch_begin()) {
        perror("cannot create a scratch folder");
        return EXIT_FAILURE;
    }
    SRunner *runner = srunner_create(test_suite());
    srunner_run_all(runner, CK_ENV);
    const int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    scratch_end();
    return failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
