#include "base/timer.h"

#include <string.h>
#include <time.h>

static double spent[TASK_COUNT];
static Task running;
static double running_since;

double timer_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

Task timer_switch(Task task) {
    double now = timer_now();
    Task previous = running;
    if (running_since > 0)
        spent[previous] += now - running_since;
    running = task;
    running_since = now;
    return previous;
}

void timer_move(Task from, Task to, double seconds) {
    spent[from] -= seconds;
    spent[to] += seconds;
}

double timer_seconds(Task task) {
    timer_switch(running);
    return spent[task];
}

const char *timer_name(Task task) {
    static const char *const names[TASK_COUNT] = {"other",    "equations", "stencils",    "buffers",
                                                  "transfer", "update",    "waiting",     "regrid",
                                                  "analysis", "output",    "initial_data"};
    return names[task];
}

void timer_reset(void) {
    timer_switch(running);
    memset(spent, 0, sizeof spent);
}
