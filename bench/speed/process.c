#include "process.h"

#include "base/clock.h"
#include "files.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static volatile sig_atomic_t running, killed;

static void kill_running(int signal_number) {
    (void)signal_number;
    if (running > 0) {
        killed = 1;
        kill(running, SIGKILL);
    }
}

/* Linux starts a child's peak memory at its parent's peak, which the bandwidth test raises to a gigabyte. */
static void forget_own_peak(void) {
    FILE *file = fopen("/proc/self/clear_refs", "w");
    if (file) {
        fputs("5", file);
    }
    if (!file || fclose(file) != 0) {
        fputs("bench: warning: cannot reset the peak memory, so that of a run may read too high\n", stderr);
    }
}

static pid_t spawn(const process *wanted) {
    char threads[16];
    snprintf(threads, sizeof threads, "%d", wanted->threads);
    setenv("OMP_NUM_THREADS", threads, 1);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, wanted->log, O_WRONLY | O_CREAT | O_TRUNC,
                                     S_IRUSR | S_IWUSR);
    posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
    if (wanted->folder) {
        posix_spawn_file_actions_addchdir_np(&actions, wanted->folder);
    }
    pid_t child;
    const int cause =
        posix_spawnp(&child, wanted->arguments[0], &actions, NULL, (char *const *)wanted->arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (cause != 0) {
        die("cannot start %s: %s", wanted->arguments[0], strerror(cause));
    }
    return child;
}

process_end run_process(const process *wanted) {
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = kill_running, .sa_flags = SA_RESTART}, NULL);
    killed = 0;
    forget_own_peak();
    const double start = ldd_seconds();
    running = spawn(wanted);
    alarm(wanted->limit);
    int status;
    struct rusage usage;
    if (wait4(running, &status, 0, &usage) < 0) {
        die("lost %s: %s", wanted->arguments[0], strerror(errno));
    }
    running = 0;
    alarm(0);
    return (process_end){.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                         .timed_out = killed && !WIFEXITED(status),
                         .seconds = ldd_seconds() - start,
                         .peak_bytes = 1024.0 * (double)usage.ru_maxrss};
}

void explain_failure(const char *name, int status, const char *log) {
    const size_t shown = 1000;
    char *text = read_text(log);
    const size_t length = strlen(text);
    fprintf(stderr, "bench: %s did not finish (exit status %d)\n%s\n", name, status,
            text + (length > shown ? length - shown : 0));
    free(text);
}
