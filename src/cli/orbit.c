// `nullforest orbit`: solves a [binary], and prints its punctures as a parameter file.
#include "base/error.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/numeric.h"
#include "base/ranks.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "initial_data/binary/binary.h"
#include "parameters/value.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { SEPARATION, MASS_RATIO, SPIN1, SPIN2, SCRI_RADIUS, OPTIONS };

static const struct {
    const char *name, *key, *fallback, *meaning;
} flags[OPTIONS] = {
    {"--separation", "binary.separation", "8", "The distance between the holes."},
    {"--mass-ratio", "binary.mass_ratio", "1", "The first hole's horizon mass over the second's."},
    {"--spin1", "binary.spin1", "0,0,0",
     "The first hole's spin over its mass squared; the orbit is about +z."},
    {"--spin2", "binary.spin2", "0,0,0", "The second hole's."},
    {"--scri-radius", "data.scri_radius", "auto",
     "At least 6 separations; auto is 8, but from 60 to 120."},
};

// After the merger, in total masses: until the ringdown has passed Scri.
static const double ringdown_time = 130;

static void print_help(void) {
    log_info(
        "Usage:\n  nullforest orbit [options] > FILE\n\n"
        "Prints the parameter file for two holes on a near-circular orbit, with horizon masses\n"
        "that add up to 1: the punctures that the section [binary] stands for. The options, with\n"
        "their defaults:\n");
    for (int o = 0; o < OPTIONS; o++)
        log_info("  %s %s\n      %s", flags[o].name, flags[o].fallback, flags[o].meaning);
}

// So that the message names the option, and not its key.
static bool value_accepted(int option, const char *text) {
    int number = 0;
    Value value;
    char *fault = value_parse(table_find(flags[option].key, &number), text, &value);
    if (fault || (value.automatic && option == SEPARATION))
        error_raise(EXIT_BAD_INPUT, "%s %s: %s", flags[option].name, text,
                    fault ? fault : "not a number");
    free(fault);
    return !error_pending();
}

// NULL, with an error raised, if the options are not understood.
static Parameters *read_options(int count, char **arguments) {
    Option options[OPTIONS];
    for (int o = 0; o < OPTIONS; o++)
        options[o] = (Option){.name = flags[o].name, .value = flags[o].fallback, .once = true};
    if (!options_read("orbit", count, arguments, OPTIONS, options, NULL))
        return NULL;
    for (int o = 0; o < OPTIONS; o++)
        if (!value_accepted(o, options[o].value))
            return NULL;
    Parameters *parameters = parameters_parse("[time]\nend = 0\n", "orbit", 0, NULL);
    for (int o = 0; o < OPTIONS; o++)
        parameters_override(parameters, flags[o].key, options[o].value);
    return parameters;
}

static char *parameter_file(const Binary *binary, const InitialData *data) {
    const double *a = binary->spins[0], *b = binary->spins[1], L = data->scris[0].radius;
    char *text = text_format(
        "; Two holes on a near-circular orbit, with the horizon masses %.6g and %.6g. Made by\n"
        "; nullforest orbit --separation %.8g --mass-ratio %.8g --spin1 %.8g,%.8g,%.8g "
        "--spin2 %.8g,%.8g,%.8g --scri-radius %.8g\n\n"
        "[data]\nconvention = hyperboloidal\n; The momenta hold for this radius alone.\n"
        "scri_radius = %.8g\n\n",
        binary_mass_fraction(binary, 0), binary_mass_fraction(binary, 1), binary->separation,
        binary->mass_ratio, a[0], a[1], a[2], b[0], b[1], b[2], L, L);
    for (int i = 0; i < 2; i++) {
        const Puncture *hole = &data->punctures[i];
        const double *x = hole->position, *P = hole->momentum, *S = hole->spin;
        text_append(&text,
                    "[puncture%d]\nmass = %.8g\nposition = %.8g %.8g %.8g\n"
                    "momentum = %.8g %.8g %.8g\nspin = %.8g %.8g %.8g\n\n",
                    i + 1, hole->mass, x[0], x[1], x[2], P[0], P[1], P[2], S[0], S[1], S[2]);
    }
    text_append(&text, "[time]\nend = %.0f\n",
                10 * ceil((1.1 * data->merger_time + L / 4 + ringdown_time) / 10));
    return text;
}

// Standard output is kept for the file, so the solver's messages go to standard error.
static bool solve_aside(InitialData *data) {
    const int output = dup(STDOUT_FILENO);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    const bool solved = data->solve(data, MPI_COMM_WORLD);
    fflush(stdout);
    dup2(output, STDOUT_FILENO);
    close(output);
    return solved;
}

static void print_binary(Parameters *parameters) {
    InitialData *data = initial_data_create(parameters);
    if (parameters_accepted(parameters) && solve_aside(data) && is_first_rank(MPI_COMM_WORLD)) {
        char *file = parameter_file(&data->binary, data);
        if (fputs(file, stdout) == EOF || fflush(stdout) != 0)
            error_raise(EXIT_FILE_ERROR, "cannot write the parameter file: %s", strerror(errno));
        free(file);
    }
    if (data)
        data->destroy(data);
}

bool command_orbit(int count, char **arguments) {
    if (options_ask_for_help(count, arguments)) {
        print_help();
        return true;
    }
    Parameters *parameters = read_options(count, arguments);
    if (parameters)
        print_binary(parameters);
    parameters_destroy(parameters);
    return error_agree(MPI_COMM_WORLD);
}
