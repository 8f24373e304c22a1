// The arguments of `nullforest run`.
#include "cli/commands.h"

#include "base/error.h"
#include "cli/options.h"
#include "driver/run.h"

#include <stdlib.h>

static bool run(const Words *inputs, const char *from) {
    if (inputs->count < 1)
        return error_raise(EXIT_BAD_INPUT, "usage: nullforest run FILE [section.key=value ...]");
    Parameters *parameters =
        parameters_read(MPI_COMM_WORLD, inputs->at[0], inputs->count - 1, inputs->at + 1);
    if (!parameters)
        return false;
    char *directory = run_directory(parameters, inputs->at[0]);
    bool finished = run_evolve_from(MPI_COMM_WORLD, parameters, directory, from);
    free(directory);
    parameters_destroy(parameters);
    return finished;
}

bool command_run(int count, char **arguments) {
    Words inputs = {0};
    const char *from = NULL;
    const bool finished = options_read_run(count, arguments, &inputs, &from) && run(&inputs, from);
    free(inputs.at);
    return finished;
}
