#include "lddflow.h"

const char *ldd_version(void) {
    return LDD_VERSION;
}
