#include "support/process.h"

#include "base/memory.h"
#include "base/timer.h"
#include "support/ranks.h"
#include "support/scratch.h"

#include <dirent.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

struct Process {
    const char *program, *private_directory, *output_path, *errors_path;
    double deadline;
    pid_t id; // also of its session, which the ranks inherit
    int status;
    bool ended;
};

static const double poll_seconds = 0.005;

void sleep_seconds(double seconds) {
    struct timespec time = {(time_t)seconds, (long)(fmod(seconds, 1) * 1e9)};
    nanosleep(&time, NULL);
}

static char **command_line(const Launch *launch, const char *program) {
    LIST(const char *) words = {0};
    if (launch->ranks > 1) {
        LIST_PUSH(words, MPIEXEC);
        LIST_PUSH(words, "-n");
        LIST_PUSH(words, test_text("%d", launch->ranks));
    }
    LIST_PUSH(words, program);
    for (const char *const *word = launch->arguments; word && *word; word++)
        LIST_PUSH(words, *word);
    LIST_PUSH(words, NULL);
    return test_keep(words.at);
}

// A child must not take itself for a part of this process's MPI job, or for Criterion's worker.
static void forget_own_job(void) {
    for (char **entry = environ; *entry;) {
        bool is_own = false;
        for (const char *const *start = WORDS("OMPI_", "PMIX_", "ORTE_", "BXF"); *start; start++)
            is_own = is_own || strncmp(*entry, *start, strlen(*start)) == 0;
        if (is_own)
            unsetenv(test_text("%.*s", (int)strcspn(*entry, "="), *entry));
        entry = is_own ? environ : entry + 1;
    }
}

static void redirect(int descriptor, const char *path, int flags) {
    if (dup2(open(path, flags | O_CLOEXEC), descriptor) < 0)
        _exit(127);
}

static _Noreturn void become(const Process *process, const Launch *launch, char **words) {
    setsid();
    redirect(STDIN_FILENO, "/dev/null", O_RDONLY);
    redirect(STDOUT_FILENO, process->output_path, O_WRONLY);
    redirect(STDERR_FILENO, process->errors_path, O_WRONLY);
    forget_own_job();
    set_mpi_environment(process->private_directory);
    for (const char *const *entry = launch->environment; entry && *entry; entry++)
        putenv((char *)*entry);
    if (chdir(launch->directory) == 0) {
        if (launch->prepare)
            launch->prepare();
        prctl(PR_SET_PDEATHSIG, launch->ranks > 1 ? SIGTERM : SIGKILL);
        execvp(words[0], words);
    }
    perror(words[0]);
    _exit(127);
}

static const char *empty_file(const char *directory, const char *name) {
    const char *path = test_text("%s/%s", directory, name);
    assert_that(close(creat(path, 0600)) == 0, "%s", path);
    return path;
}

Process *process_start(Launch launch) {
    Process *process = test_keep(NEW(Process, 1));
    process->program = launch.program ? launch.program : BINARY_DIR "/nullforest";
    process->private_directory = private_directory();
    process->output_path = empty_file(process->private_directory, "output");
    process->errors_path = empty_file(process->private_directory, "errors");
    process->deadline = timer_now() + (launch.seconds > 0 ? launch.seconds : 300);
    if (!launch.directory)
        launch.directory = scratch_directory();
    char **words = command_line(&launch, process->program);
    process->id = fork();
    assert_that(process->id >= 0);
    if (process->id == 0)
        become(process, &launch, words);
    return process;
}

static bool is_zombie(pid_t id) {
    char path[64], line[256] = "";
    snprintf(path, sizeof path, "/proc/%d/stat", id);
    FILE *file = fopen(path, "r");
    if (!file)
        return true;
    const char *name_end = fgets(line, sizeof line, file) ? strrchr(line, ')') : NULL;
    fclose(file);
    return !name_end || name_end[2] == 'Z';
}

// Returns how many there were.
static int signal_descendants(const Process *process, int signal) {
    int count = 0;
    DIR *all = opendir("/proc");
    if (!all)
        fail_test("cannot list the processes");
    for (const struct dirent *entry = readdir(all); entry; entry = readdir(all)) {
        pid_t id = (pid_t)strtol(entry->d_name, NULL, 10);
        if (id > 0 && id != process->id && getsid(id) == process->id && !is_zombie(id))
            count += kill(id, signal) == 0;
    }
    closedir(all);
    return count;
}

void process_signal(const Process *process, int signal) {
    if (!process->ended)
        kill(process->id, signal);
}

void process_signal_ranks(const Process *process, int signal) {
    signal_descendants(process, signal);
}

void process_kill(const Process *process) {
    process_signal(process, SIGKILL);
    process_signal_ranks(process, SIGKILL);
}

bool process_is_running(Process *process) {
    if (!process->ended)
        process->ended = waitpid(process->id, &process->status, WNOHANG) == process->id;
    if (!process->ended && timer_now() > process->deadline) {
        process_kill(process);
        fail_test("%s overran its time limit:\n%s%s", process->program, process_output(process),
                  contents_of(process->errors_path, NULL));
    }
    return !process->ended;
}

const char *process_output(const Process *process) {
    return contents_of(process->output_path, NULL);
}

bool process_await_output(Process *process, const char *text) {
    while (process_is_running(process) && !strstr(process_output(process), text))
        sleep_seconds(4 * poll_seconds);
    return strstr(process_output(process), text) != NULL;
}

bool process_await_file(Process *process, const char *path) {
    while (process_is_running(process) && !path_exists(path))
        sleep_seconds(poll_seconds / 5);
    return path_exists(path);
}

Outcome process_wait(Process *process) {
    while (process_is_running(process))
        sleep_seconds(poll_seconds);
    while (signal_descendants(process, SIGKILL) > 0)
        sleep_seconds(poll_seconds);
    int status = process->status;
    Outcome outcome = {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                       process_output(process), contents_of(process->errors_path, NULL)};
    remove_tree(process->private_directory);
    return outcome;
}

Outcome process_run(Launch launch) {
    return process_wait(process_start(launch));
}

static const char *last_part(const char *text) {
    enum { SHOWN = 4000 };
    size_t length = strlen(text);
    return length > SHOWN ? text + length - SHOWN : text;
}

void check_exit(Place place, Outcome outcome, int code) {
    if (outcome.exit_code != code)
        fail_test("%s:%d: exit code %d, not %d\n%s%s", place.file, place.line, outcome.exit_code,
                  code, last_part(outcome.output), last_part(outcome.errors));
}
