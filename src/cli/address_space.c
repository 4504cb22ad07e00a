/* As it starts, before main, OpenBLAS reserves a buffer per thread, and under a limit such as `ulimit -v` it
 * tries for ever. Where it is linked into the program, this runs first and turns the hang into a message. */
#include "cli/arguments.h"

#include <omp.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#ifdef __x86_64__ /* other processors have smaller buffers */

enum { BUFFER_MEGABYTES = 128, MOST_BUFFERS = 64 };

__attribute__((constructor(101))) static void check_address_space(void) {
    const int threads =
        omp_get_max_threads() < omp_get_num_procs() ? omp_get_max_threads() : omp_get_num_procs();
    const int buffers = threads < MOST_BUFFERS ? threads : MOST_BUFFERS;
    const size_t size = (size_t)BUFFER_MEGABYTES << 20;
    void *taken[MOST_BUFFERS];
    for (int i = 0; i < buffers; i++) {
        taken[i] = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (taken[i] == MAP_FAILED) {
            fprintf(stderr,
                    "lddflow: too little memory: OpenBLAS needs %d MB of address space, %d MB per thread. "
                    "Raise the limit (ulimit -v), or lower OMP_NUM_THREADS\n",
                    buffers * BUFFER_MEGABYTES, BUFFER_MEGABYTES);
            _exit(EXIT_USAGE);
        }
    }
    for (int i = 0; i < buffers; i++) {
        munmap(taken[i], size);
    }
}

#endif
