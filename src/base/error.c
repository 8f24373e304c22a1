#include "base/error.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static struct {
    ExitCode code;
    char message[16384];
} pending;

bool error_raise(ExitCode code, const char *format, ...) {
    if (!error_pending()) {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(pending.message, sizeof pending.message, format, arguments);
        va_end(arguments);
        pending.code = code;
    }
    return false;
}

bool error_agree(MPI_Comm comm) {
    int first = INT_MAX;
    if (error_pending())
        MPI_Comm_rank(comm, &first);
    MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, comm);
    if (first == INT_MAX)
        return true;
    MPI_Bcast(&pending, sizeof pending, MPI_BYTE, first, comm);
    return false;
}

bool error_pending(void) {
    return pending.code != EXIT_FINISHED;
}

ExitCode error_code(void) {
    return pending.code;
}

const char *error_message(void) {
    return pending.message;
}

void error_clear(void) {
    pending.code = EXIT_FINISHED;
    pending.message[0] = '\0';
}

void error_abort(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("nullforest: error: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    int running = 0;
    MPI_Initialized(&running);
    if (running)
        MPI_Abort(MPI_COMM_WORLD, EXIT_EVOLUTION_FAILED);
    exit(EXIT_EVOLUTION_FAILED);
}
