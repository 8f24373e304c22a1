// Members as processes of their own, so that not even a crash of one touches the others.
#include "campaign/work.h"

#include "base/log.h"
#include "base/numeric.h"
#include "base/ranks.h"
#include "base/threads.h"
#include "base/timer.h"
#include "campaign/catalogue.h"
#include "io/files.h"

#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define STOP_FILE_NAME "STOP"

enum { MICROSECONDS_BETWEEN_LOOKS = 20000 };

typedef struct {
    const Scan *scan;
    pid_t *processes; // of each member; 0 unless it runs
    int running, unstarted;
    double deadline; // by timer_now
    Tally tally;
} Pool;

static volatile sig_atomic_t signalled;

static void note_signal(int number) {
    signalled = number;
}

// OpenMP would pin every member's threads to the same cores.
static Texts environment_for(int threads) {
    static const char *const dropped[] = {"OMP_NUM_THREADS=", "OMP_PROC_BIND=", "OMP_PLACES=",
                                          "GOMP_CPU_AFFINITY=", "NULLFOREST_TERMINAL="};
    Texts environment = {0};
    for (char *const *variable = ranks_first_environment(); *variable; variable++) {
        bool is_kept = true;
        for (int d = 0; d < COUNT_OF(dropped); d++)
            is_kept = is_kept && strncmp(*variable, dropped[d], strlen(dropped[d])) != 0;
        texts_add_copies(&environment, is_kept, variable);
    }
    LIST_PUSH(environment, text_format("OMP_NUM_THREADS=%d", threads));
    LIST_PUSH(environment, NULL);
    return environment;
}

static Texts command_for(const Pool *pool, const ScanMember *member) {
    Texts command = {0};
    texts_add_copies(&command, 4, (char *[]){"nullforest", "scan", "--member", member->name});
    texts_add_copies(&command, member->inputs.count, member->inputs.at);
    texts_add_copies(&command, member->recipe->options.count, member->recipe->options.at);
    LIST_PUSH(command, text_format("output.directory=%s", member->scan));
    if (isfinite(pool->deadline))
        LIST_PUSH(command, text_format("checkpoint.wall_minutes=%g",
                                       fmax(0, pool->deadline - timer_now()) / 60));
    LIST_PUSH(command, NULL);
    return command;
}

// /proc/self/exe is this very program, even after a new build has replaced its file.
static void start(Pool *pool, int index, int threads) {
    const ScanMember *member = &pool->scan->members.at[index];
    char *path = member_log_path(member);
    const int log =
        file_make_parents(path) ? open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666) : -1;
    Texts command = command_for(pool, member), environment = environment_for(threads);
    const cpu_set_t cores = threads_cores();
    const pid_t process = log >= 0 ? fork() : -1;
    if (process == 0) {
        // If the scan is killed, its members stop with a checkpoint.
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        sched_setaffinity(0, sizeof cores, &cores);
        dup2(log, STDOUT_FILENO);
        dup2(log, STDERR_FILENO);
        execve("/proc/self/exe", command.at, environment.at);
        _exit(EXIT_FILE_ERROR);
    }
    if (process > 0) {
        log_info("%s has started, on %d thread%s", member->name, threads, threads > 1 ? "s" : "");
        pool->processes[index] = process;
        pool->running++;
    } else {
        file_error("start a member with the log", path);
        log_warning("%s", error_message());
        error_clear();
        tally_add(&pool->tally, member, EXIT_FILE_ERROR);
    }
    pool->unstarted--;
    if (log >= 0)
        close(log);
    texts_release(&environment);
    texts_release(&command);
    free(path);
}

// The member had no time to say so itself.
static void record_crash(const ScanMember *member, int signal_number) {
    char *message =
        text_format("it ended on signal %d (%s)", signal_number, strsignal(signal_number));
    for (int step = 0; step < member->recipe->steps.count; step++) {
        const char *name = member->recipe->steps.at[step];
        json_t *word = step_last_word(member->scan, member->name, name);
        if (state_in(word) == STATE_RUNNING)
            step_write_outcome(member->scan, member->name, name, STATE_FAILED, NULL, message);
        json_decref(word);
    }
    free(message);
}

static void collect(Pool *pool, int index) {
    const ScanMember *member = &pool->scan->members.at[index];
    int status = 0;
    if (pool->processes[index] == 0 || waitpid(pool->processes[index], &status, WNOHANG) == 0)
        return;
    pool->processes[index] = 0;
    pool->running--;
    int code = WEXITSTATUS(status);
    if (WIFSIGNALED(status)) {
        code = signalled || pool->tally.must_end ? EXIT_STOPPED : EXIT_EVOLUTION_FAILED;
        if (code != EXIT_STOPPED)
            record_crash(member, WTERMSIG(status));
        if (!catalogue_update(member->scan))
            log_warning("%s", error_message());
        error_clear();
    }
    tally_add(&pool->tally, member, code);
}

static void pass_on_requests_to_stop(Pool *pool) {
    char *stop_file = text_format("%s/" STOP_FILE_NAME, pool->scan->directory);
    if (unlink(stop_file) == 0 || signalled) {
        signalled = 0;
        pool->tally.must_end = true;
        for (int m = 0; m < pool->scan->members.count; m++)
            if (pool->processes[m])
                kill(pool->processes[m], SIGUSR1);
    }
    free(stop_file);
}

Tally scan_run_in_processes(const Scan *scan, int jobs) {
    const int caught[] = {SIGTERM, SIGUSR1, SIGINT};
    for (int s = 0; s < COUNT_OF(caught); s++)
        sigaction(caught[s], &(struct sigaction){.sa_handler = note_signal, .sa_flags = SA_RESTART},
                  NULL);
    Pool pool = {.scan = scan,
                 .processes = NEW(pid_t, scan->members.count),
                 .unstarted = scan_members_due(scan),
                 .deadline = timer_now() + 60 * scan->wall_minutes};
    const int threads = (int)fmax(1, floor((double)threads_count() / jobs));
    for (int next = 0; pool.running > 0 || (pool.unstarted > 0 && !pool.tally.must_end);) {
        pass_on_requests_to_stop(&pool);
        for (; pool.running < jobs && pool.unstarted > 0 && !pool.tally.must_end; next++)
            if (member_steps_due(&scan->members.at[next]) > 0)
                start(&pool, next, threads);
        usleep(MICROSECONDS_BETWEEN_LOOKS);
        for (int m = 0; m < next; m++)
            collect(&pool, m);
        pool.tally.must_end = pool.tally.must_end || (timer_now() > pool.deadline);
    }
    pool.tally.stopped += pool.unstarted;
    free(pool.processes);
    return pool.tally;
}
