#include "base/log.h"

#include "base/ranks.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool progress_showing;
static FILE *diverted;

void log_divert(FILE *file) {
    diverted = file;
}

bool log_is_terminal(void) {
    if (diverted)
        return false;
    // mpirun gives every rank a pseudo-terminal, so under it only the launching script can tell.
    const char *told = getenv("NULLFOREST_TERMINAL");
    if (told)
        return strcmp(told, "1") == 0;
    return isatty(STDOUT_FILENO) && !getenv("OMPI_COMM_WORLD_SIZE") && !getenv("SLURM_JOB_ID");
}

static void print(FILE *stream, const char *prefix, bool transient, const char *format,
                  va_list arguments) {
    int running = 0;
    MPI_Initialized(&running);
    if (diverted)
        stream = diverted;
    else if (running && !is_first_rank(MPI_COMM_WORLD))
        return;
    if (progress_showing)
        fputs("\r\033[K", stdout);
    fflush(stdout);
    fputs(prefix, stream);
    vfprintf(stream, format, arguments);
    if (!transient)
        fputc('\n', stream);
    fflush(stream);
    progress_showing = transient;
}

void log_info(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print(stdout, "", false, format, arguments);
    va_end(arguments);
}

void log_warning(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print(stderr, "nullforest: warning: ", false, format, arguments);
    va_end(arguments);
}

void log_progress(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print(stdout, "", log_is_terminal(), format, arguments);
    va_end(arguments);
}
