#include "base/ranks.h"

#include "base/memory.h"
#include "base/processor.h"
#include "base/threads.h"

#include <string.h>
#include <unistd.h>

static char **first_environment;
static bool has_launcher;

static bool launcher_has_left_traces(void) {
    return getenv("OMPI_COMM_WORLD_SIZE") || getenv("PMIX_RANK") || getenv("PMI_RANK") ||
           getenv("SLURM_STEP_ID") || getenv("ALPS_APP_PE");
}

void ranks_start(void) {
    int running = 0;
    MPI_Initialized(&running);
    if (running)
        return;
    processor_catch_illegal_instructions();
    // MPI_Init adds to the environment, and may make a lone process look like a launched one.
    has_launcher = launcher_has_left_traces();
    int variables = 0;
    while (environ[variables])
        variables++;
    first_environment = COPY_OF(environ, variables + 1);
    // At every open, Open MPI's own MPI-IO makes files and semaphores for a shared file pointer,
    // which nothing here uses. So ROMIO comes first where there is one, as before Open MPI 6, and
    // otherwise no lock files are made.
    setenv("OMPI_MCA_io_ompio_priority", "1", 0);
    setenv("OMPI_MCA_sharedfp", "^lockedfile", 0);
    // A lone Open MPI process would otherwise start a daemon and probe for networks. The user's
    // own settings stand.
    if (!has_launcher) {
        setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
        // All such processes would share one directory, which each removes as others start in it.
        setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
        setenv("OMPI_MCA_pml", "ob1", 0);
        setenv("OMPI_MCA_btl", "self", 0);
    }
    int support = 0;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &support);
    threads_start(MPI_COMM_WORLD, has_launcher);
}

bool ranks_have_launcher(void) {
    return has_launcher;
}

char *const *ranks_first_environment(void) {
    return first_environment ? first_environment : environ;
}

bool is_first_rank(MPI_Comm comm) {
    int rank = 0;
    MPI_Comm_rank(comm, &rank);
    return rank == 0;
}

void ranks_agree(MPI_Comm comm, void *bytes, size_t size) {
    MPI_Bcast(bytes, (int)size, MPI_BYTE, 0, comm);
}

char *ranks_agree_text(MPI_Comm comm, char *text) {
    size_t size = text ? strlen(text) + 1 : 0;
    ranks_agree(comm, &size, sizeof size);
    if (size > 0 && !text)
        text = NEW(char, size);
    ranks_agree(comm, text, size);
    return text;
}
