/* Choosing vector instructions at run time.
 *
 * Each *_simd.c file is compiled once per instruction set and exports one table of kernels, named with
 * LDD_ISA_NAME. Its header declares the tables with LDD_ISA_DECLARE, and users pick one with LDD_ISA_PICK. */
#ifndef LDD_BASE_ISA_H
#define LDD_BASE_ISA_H

/* The value is the number of doubles in a vector. */
typedef enum { LDD_ISA_BASE = 2, LDD_ISA_AVX2 = 4, LDD_ISA_AVX512 = 8 } ldd_isa;

enum { LDD_MAX_LANES = LDD_ISA_AVX512 };

/* The widest set that this processor has; no wider than $LDDFLOW_ISA (base, avx2 or avx512) if that is set.
 */
ldd_isa ldd_isa_detect(void);

#define LDD_ISA_JOIN_(name, isa) name##_##isa
#define LDD_ISA_JOIN(name, isa) LDD_ISA_JOIN_(name, isa)
#define LDD_ISA_NAME(name) LDD_ISA_JOIN(name, LDD_ISA)

#if defined(__x86_64__)
#define LDD_ISA_DECLARE(name) extern const name name##_base, name##_avx2, name##_avx512
#define LDD_ISA_PICK(name, isa)                                                                              \
    ((isa) == LDD_ISA_AVX512 ? &name##_avx512 : (isa) == LDD_ISA_AVX2 ? &name##_avx2 : &name##_base)
#else
#define LDD_ISA_DECLARE(name) extern const name name##_base
#define LDD_ISA_PICK(name, isa) ((void)(isa), &name##_base)
#endif

#endif
