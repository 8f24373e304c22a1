#include "driver/run.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/ranks.h"
#include "driver/problem.h"
#include "io/io_hints.h"
#include "monitors/monitor.h"
#include "parameters/record.h"

#include <string.h>
#include <strings.h>
#include <unistd.h>

// A copy of a run's directory still names the original, which its parameter file must not alter.
static void reject_foreign_directory(Parameters *parameters) {
    static const char *const kept[][2] = {{GIVEN_FILE, "summary.json"},
                                          {"reduced.par", "rounds.asc"}};
    char *path = realpath(parameters_name(parameters), NULL);
    if (!path || parameter_on_command_line(parameters, "output.directory")) {
        free(path);
        return;
    }
    char *name = strrchr(path, '/');
    *name++ = '\0';
    char *named = realpath(parameter_text(parameters, "output.directory"), NULL);
    const size_t length = strlen(path);
    const bool is_within = named && strncmp(named, path, length) == 0 && strchr("/", named[length]);
    for (int i = 0; i < COUNT_OF(kept) && !is_within; i++) {
        char *result = text_format("%s/%s", path, kept[i][1]);
        if (strcmp(name, kept[i][0]) == 0 && access(result, F_OK) == 0)
            parameters_reject(parameters, "output.directory",
                              "this file belongs to the results in %s, which were copied or moved, "
                              "or are seen from another directory; name the run to go on with by "
                              "output.directory=... on the command line",
                              path);
        free(result);
    }
    free(named);
    free(path);
}

bool setup_create(Setup *setup, MPI_Comm comm, Parameters *parameters) {
    replay_inherit_grid(comm, parameters);
    parameters_reject_retired(parameters);
    if (is_first_rank(comm))
        reject_foreign_directory(parameters);
    *setup = (Setup){.problem = problem_create(parameters)};
    if (parameter_text(parameters, "output.directory")[0] == '\0')
        parameters_reject(parameters, "output.directory", "needs a directory's name");
    io_hints_validate(parameters);
    if (setup->problem) {
        setup->refinement = refinement_create(parameters, setup->problem);
        setup->replay = replay_read(comm, parameters, setup->problem);
        for (int i = 0; i < monitor_count; i++)
            if (monitors[i]->validate)
                monitors[i]->validate(parameters, setup->problem);
    }
    parameters_accepted(parameters);
    if (!error_agree(comm))
        return false;
    // The blocks and the number of intervals follow from these.
    ranks_agree(comm, &setup->problem->domain, sizeof setup->problem->domain);
    ranks_agree(comm, &setup->problem->interval, sizeof setup->problem->interval);
    return true;
}

void setup_release(Setup *setup) {
    replay_destroy(setup->replay);
    if (setup->refinement)
        refinement_destroy(setup->refinement);
    problem_destroy(setup->problem);
    *setup = (Setup){0};
}

char *run_directory(const Parameters *parameters, const char *path) {
    const char *given = parameter_text(parameters, "output.directory");
    if (strcasecmp(given, "auto") != 0)
        return text_format("%s", given);
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    const char *dot = strrchr(name, '.');
    return text_format("runs/%.*s", (int)(dot && dot > name ? (size_t)(dot - name) : strlen(name)),
                       name);
}
