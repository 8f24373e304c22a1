// Failures. A rank records its first one and carries on to the next error_agree, where all ranks
// learn of it. So none is left waiting, and all end with the same code.
#pragma once

#include <mpi.h>
#include <stdbool.h>

typedef enum {
    EXIT_FINISHED = 0,
    EXIT_BAD_INPUT = 2,
    EXIT_EVOLUTION_FAILED = 3,
    EXIT_FILE_ERROR = 4,
    EXIT_STOPPED = 75,
} ExitCode;

// Records a failure unless one is pending. Returns false, for `return error_raise(...)`.
bool error_raise(ExitCode code, const char *format, ...) __attribute__((format(printf, 2, 3)));

// Collective. True if no rank has failed; otherwise all take the lowest failed rank's error.
bool error_agree(MPI_Comm comm);

bool error_pending(void);
ExitCode error_code(void);
const char *error_message(void);
void error_clear(void);

// For what cannot be carried to an error_agree: prints, and ends all ranks at once.
_Noreturn void error_abort(const char *format, ...) __attribute__((format(printf, 1, 2)));
