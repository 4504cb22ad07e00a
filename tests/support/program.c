#include "program.h"

#include "scratch.h"

#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

const char *program_path(void) {
    const char *path = getenv("LDDFLOW");
    return path ? path : "build/lddflow";
}

/* A shell has its background jobs ignore SIGINT, which the program would inherit. */
static void restore_signals(posix_spawnattr_t *attributes) {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGHUP);
    posix_spawnattr_setsigdefault(attributes, &signals);
    posix_spawnattr_setflags(attributes, POSIX_SPAWN_SETSIGDEF);
}

program_process program_start(const char *const words[]) {
    program_process process = {.folder = scratch_folder()};
    const int create = O_WRONLY | O_CREAT;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, 0, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&actions, 1, scratch_path(process.folder, "out"), create, 0666);
    posix_spawn_file_actions_addopen(&actions, 2, scratch_path(process.folder, "err"), create, 0666);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    restore_signals(&attributes);
    const int cause =
        posix_spawnp(&process.id, words[0], &actions, &attributes, (char *const *)words, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    ck_assert_msg(cause == 0, "cannot start %s: %s", words[0], strerror(cause));
    return process;
}

program_result program_wait(program_process process) {
    int status = 0;
    ck_assert_int_eq(waitpid(process.id, &status, 0), process.id);
    return (program_result){.status = WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status),
                            .out = scratch_read(process.folder, "out", NULL),
                            .err = scratch_read(process.folder, "err", NULL)};
}

program_result program_assert_exit(program_result result, int status, const char *file, int line) {
    ck_assert_msg(result.status == status, "%s:%d: exit status %d, not %d: %.1500s", file, line,
                  result.status, status, result.err);
    return result;
}

void program_assert_contains(const char *text, const char *part, const char *file, int line) {
    ck_assert_msg(strstr(text, part), "%s:%d: \"%s\" is not in \"%.1500s\"", file, line, part, text);
}
