// Running nullforest, or any program, without a shell:
//     Outcome outcome = RUN_NULLFOREST(2, "run", path, "time.end=1");
//     assert_exit(outcome, 0);
#pragma once

#include "support/close.h"

#include <sys/types.h>

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

typedef struct {
    const char *const *arguments;   // WORDS("run", path)
    const char *program;            // nullforest unless given; a bare name is sought in PATH
    const char *directory;          // the test's scratch directory unless given
    const char *const *environment; // WORDS("NAME=value") to add
    void (*prepare)(void);          // called in the child, to set a limit or drop a privilege
    double seconds;                 // to overrun them fails the test; 300 unless given
    int ranks;                      // more than one go through mpirun
} Launch;

typedef struct {
    int exit_code; // 128 plus the number of a signal that ended it
    const char *output, *errors;
} Outcome;

Outcome process_run(Launch launch);
#define RUN_NULLFOREST(rank_count, ...)                                                            \
    process_run((Launch){.ranks = (rank_count), .arguments = WORDS(__VA_ARGS__)})

// Shows the output if the code is another.
#define assert_exit(outcome, code) check_exit(PLACE_OF(outcome), outcome, code)
void check_exit(Place place, Outcome outcome, int code);

// In the background.
typedef struct Process Process;
Process *process_start(Launch launch);
bool process_is_running(Process *process);
// Its standard output so far.
const char *process_output(const Process *process);
// False if the process ended first.
bool process_await_output(Process *process, const char *text);
bool process_await_file(Process *process, const char *path);
// To the program that was started, which may be mpirun.
void process_signal(const Process *process, int signal);
// To all that it started, but not to itself: under mpirun, to the ranks.
void process_signal_ranks(const Process *process, int signal);
// SIGKILL for it and all that it started.
void process_kill(const Process *process);
// Waits until it and all that it started have ended, and releases it.
Outcome process_wait(Process *process);

void sleep_seconds(double seconds);
