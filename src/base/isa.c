#include "base/isa.h"

#include <stdlib.h>
#include <string.h>

ldd_isa ldd_isa_detect(void) {
#if defined(__x86_64__)
    const char *most = getenv("LDDFLOW_ISA");
    if ((most && strcmp(most, "base") == 0) || !__builtin_cpu_supports("avx2") ||
        !__builtin_cpu_supports("fma")) {
        return LDD_ISA_BASE;
    }
    if ((most && strcmp(most, "avx2") == 0) || !__builtin_cpu_supports("avx512f") ||
        !__builtin_cpu_supports("avx512dq") || !__builtin_cpu_supports("avx512vl") ||
        !__builtin_cpu_supports("avx512bw")) {
        return LDD_ISA_AVX2;
    }
    return LDD_ISA_AVX512;
#else
    return LDD_ISA_BASE;
#endif
}
