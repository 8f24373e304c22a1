// From the command line to a command, and from its error to the exit code.
#include "nullforest/nullforest.h"

#include "base/error.h"
#include "base/log.h"
#include "base/numeric.h"
#include "base/ranks.h"
#include "base/version.h"
#include "cli/commands.h"
#include "cli/options.h"
#include "parameters/suggest.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *name, *arguments, *purpose;
    bool (*perform)(int count, char **arguments);
    bool has_own_help;
} Command;

static const Command commands[] = {
    {"run", "FILE [section.key=value ...] [--from OTHER_RUN]",
     "evolve, go on from the directory's checkpoint, or branch from another run's", command_run,
     false},
    {"check", "FILE... [section.key=value ...] [--ranks N] [--vary ...] [--resolution ...]",
     "validate, and forecast the mesh, memory and time of a run or a scan", command_check, true},
    {"scan",
     "FILE... [section.key=value ...] [--vary section.key=A,B,C ...] [--resolution 8,10,12]",
     "run every combination, and keep a catalogue of the remnants", command_scan, true},
    {"converge", "FILE [section.key=value ...] --resolution 8,10,12 | --block-cells 12,16,20",
     "run at several resolutions, and give each result an error bar", command_converge, true},
    {"reduce-eccentricity", "FILE [section.key=value ...] [--target E] [--rounds N]",
     "fit a [binary]'s first orbits, correct its momenta, and repeat", command_reduce_eccentricity,
     true},
    {"orbit", "[options]", "find the punctures for two holes on a near-circular orbit",
     command_orbit, true},
    {"bench", "[--json] [--cells N] [--only CASE] [--forest]",
     "time the stepper or the regrid on this machine", command_bench, false},
    {"parameters", "[--markdown]", "list every key, with its default, range and meaning",
     command_parameters, false},
};

static void print_usage(const Command *command) {
    log_info("  nullforest %s %s\n      %s", command->name, command->arguments, command->purpose);
}

static void print_help(void) {
    log_info("nullforest evolves black holes with the conformal Einstein equations, and reads\n"
             "their waves at null infinity. Each command runs alone or under mpirun.\n\nUsage:");
    for (int c = 0; c < COUNT_OF(commands); c++)
        print_usage(&commands[c]);
    log_info("  nullforest --help | --version\n\n"
             "Exit codes: 0 finished; 2 bad input; 3 the evolution failed; 4 a file could not be\n"
             "read or written; 75 stopped early with a checkpoint, to be run again.");
}

static void print_version(void) {
    const BuildInfo *build = build_info();
    log_info("nullforest %s\ncommit: %s\ncompiler: %s\nflags: %s", build->version, build->commit,
             build->compiler, build->flags);
    for (int i = 0; i < build->library_count; i++)
        log_info("%s: %s", build->libraries[i].name, build->libraries[i].version);
}

static bool reject_command(const char *name) {
    Suggestion best = {0};
    for (int c = 0; c < COUNT_OF(commands); c++)
        suggestion_consider(&best, name, commands[c].name, commands[c].name);
    if (best.text)
        error_raise(EXIT_BAD_INPUT, "unknown command %s; did you mean %s?", name, best.text);
    else
        error_raise(EXIT_BAD_INPUT, "unknown command %s; `nullforest --help` lists them", name);
    free(best.text);
    return false;
}

static bool perform(const Command *command, int count, char **arguments) {
    if (command->has_own_help || !options_ask_for_help(count, arguments))
        return command->perform(count, arguments);
    log_info("Usage:");
    print_usage(command);
    return true;
}

static bool dispatch(int count, char **arguments) {
    if (count == 0 || options_ask_for_help(1, arguments) || strcmp(arguments[0], "help") == 0) {
        print_help();
        return count > 0 || error_raise(EXIT_BAD_INPUT, "no command was given");
    }
    if (strcmp(arguments[0], "--version") == 0) {
        print_version();
        return true;
    }
    for (int c = 0; c < COUNT_OF(commands); c++)
        if (strcmp(arguments[0], commands[c].name) == 0)
            return perform(&commands[c], count - 1, arguments + 1);
    return reject_command(arguments[0]);
}

int nullforest_main(int count, char **arguments) {
    ranks_start();
    dispatch(count - 1, arguments + 1);
    error_agree(MPI_COMM_WORLD);
    if (error_code() == EXIT_STOPPED) {
        log_info("%s", error_message());
    } else if (error_pending() && is_first_rank(MPI_COMM_WORLD)) {
        fflush(stdout);
        fprintf(stderr, "%snullforest: error: %s\n", log_is_terminal() ? "\r\033[K" : "",
                error_message());
    }
    // mpirun ends all ranks once one fails, so none may leave before the message is out.
    MPI_Barrier(MPI_COMM_WORLD);
    MPI_Finalize();
    return (int)error_code();
}
