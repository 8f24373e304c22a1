#include "driver/eccentricity_reduction.h"

#include "analysis/eccentricity.h"
#include "base/error.h"
#include "base/log.h"
#include "driver/run_state.h"
#include "io/files.h"
#include "io/table_text.h"

#include <math.h>

#define ROUNDS_FILE "rounds.asc"
#define RESULT_FILE "reduced.par"

// A row of ROUNDS_FILE.
typedef struct {
    double number, tangential_factor, radial_factor, eccentricity, uncertainty;
} Round;
typedef LIST(Round) Rounds;

// Read anew each time, since a run leaves its checkpoint's values in the parameters.
static Parameters *parameters_of(MPI_Comm comm, const Reduction *reduction, const Round *round,
                                 const char *directory) {
    Parameters *parameters = parameters_read(comm, reduction->inputs[0], reduction->input_count - 1,
                                             reduction->inputs + 1);
    if (parameters && round) {
        parameters_override_number(parameters, "binary.tangential_factor",
                                   round->tangential_factor);
        parameters_override_number(parameters, "binary.radial_factor", round->radial_factor);
        parameters_override(parameters, "output.directory", directory);
    }
    return parameters;
}

// Completes the round from its summary, and gives the next. The summary holds the corrections
// themselves, so that a job on another processor sets up the same next round, to the bit.
static bool read_fit(MPI_Comm comm, const char *directory, Round *round, Round *next) {
    char *text = file_read_shared(comm, directory, SUMMARY_FILE);
    json_t *summary = text ? json_loads(text, 0, NULL) : NULL;
    free(text);
    const json_t *fit = json_object_get(summary, "eccentricity_fit");
    const char *status = json_string_value(json_object_get(fit, "status"));
    *next = (Round){.number = round->number + 1};
    if (!status)
        error_raise(EXIT_FILE_ERROR, "cannot read the eccentricity from %s/" SUMMARY_FILE,
                    directory);
    else if (json_unpack(summary, "{sF s{sF sF sF}}", "eccentricity", &round->eccentricity,
                         "eccentricity_fit", "uncertainty", &round->uncertainty,
                         "next_tangential_factor", &next->tangential_factor, "next_radial_factor",
                         &next->radial_factor) != 0)
        error_raise(EXIT_EVOLUTION_FAILED,
                    "the run in %s gives no eccentricity, as %s. A later --end extends it; holes "
                    "that plunge need a larger binary.separation, and rough tracks a larger "
                    "mesh.resolution",
                    directory, status);
    json_decref(summary);
    return error_agree(comm);
}

static bool run_round(MPI_Comm comm, const Reduction *reduction, const Round *round,
                      const char *directory) {
    Parameters *parameters = parameters_of(comm, reduction, round, directory);
    if (!parameters)
        return false;
    log_info(
        "Round %g, with binary.tangential_factor = %.7f and binary.radial_factor = %.4f, in %s",
        round->number, round->tangential_factor, round->radial_factor, directory);
    parameters_override_number(parameters, "time.end", reduction->end);
    bool finished = run_evolve(comm, parameters, directory);
    parameters_destroy(parameters);
    return finished;
}

// Takes over the text.
static bool write_result(MPI_Comm comm, const char *directory, const char *name, char *text) {
    char *path = text_format("%s/%s", directory, name);
    if (is_first_rank(comm))
        file_replace(path, text);
    free(path);
    free(text);
    return error_agree(comm);
}

static bool record_rounds(MPI_Comm comm, const char *directory, const Rounds *rounds) {
    const Round *last = &rounds->at[rounds->count - 1];
    log_info("Round %g has the eccentricity %.5f, give or take %.1g", last->number,
             last->eccentricity, last->uncertainty);
    return write_result(
        comm, directory, ROUNDS_FILE,
        table_text("# round tangential_factor radial_factor eccentricity uncertainty\n",
                   rounds->count, sizeof(Round) / sizeof(double), (const double *)rounds->at));
}

// The user's own set-up and end, with the round's momenta and directory.
static bool record_result(MPI_Comm comm, const Reduction *reduction, const Round *round,
                          const char *directory, const char *round_directory) {
    Parameters *parameters = parameters_of(comm, reduction, round, round_directory);
    if (!parameters)
        return false;
    parameters_override(parameters, "output.overwrite", "no");
    bool written = write_result(comm, directory, RESULT_FILE, parameters_format(parameters));
    parameters_destroy(parameters);
    if (written)
        log_info("That meets the target of %g. To run %s/" RESULT_FILE
                 " takes this round on to its end.",
                 reduction->target, directory);
    return written;
}

static bool iterate(MPI_Comm comm, const Reduction *reduction, const char *directory, Round next) {
    Rounds rounds = {0};
    bool done = false;
    while (!done && !error_pending()) {
        LIST_PUSH(rounds, next);
        Round *round = &rounds.at[rounds.count - 1];
        char *round_directory = text_format("%s/round-%g", directory, round->number);
        if (run_round(comm, reduction, round, round_directory) &&
            read_fit(comm, round_directory, round, &next) &&
            record_rounds(comm, directory, &rounds)) {
            if (round->eccentricity <= reduction->target)
                done = record_result(comm, reduction, round, directory, round_directory);
            else if (round->number >= reduction->most_corrections)
                error_raise(EXIT_EVOLUTION_FAILED,
                            "the eccentricity is still %.2g, above the target of %g; the same "
                            "command with more --rounds goes on. If it no longer falls (see "
                            "%s/" ROUNDS_FILE "), raise mesh.resolution or --target",
                            round->eccentricity, reduction->target, directory);
        }
        free(round_directory);
    }
    free(rounds.at);
    return done;
}

// Until the waves of enough orbits have reached Scri.
static double round_length(MPI_Comm comm, Parameters *parameters, const Binary *binary) {
    Setup setup;
    double end = 0;
    if (setup_create(&setup, comm, parameters))
        end = binary->total_mass * eccentricity_run_length(binary) +
              eccentricity_wave_delay(setup.problem->data->scris[0].radius);
    setup_release(&setup);
    MPI_Bcast(&end, 1, MPI_DOUBLE, 0, comm);
    return end;
}

bool eccentricity_reduce(MPI_Comm comm, const Reduction *reduction) {
    Parameters *parameters = parameters_of(comm, reduction, NULL, NULL);
    if (!parameters)
        return false;
    Binary binary;
    binary_read(parameters, &binary);
    if (parameters_accepted(parameters) && binary.separation == 0)
        error_raise(EXIT_BAD_INPUT,
                    "%s has no [binary] with a separation, whose momenta could be corrected",
                    reduction->inputs[0]);
    if (parameter_real(parameters, "binary.eccentricity") > 0 ||
        parameter_given(parameters, "binary.momentum"))
        error_raise(EXIT_BAD_INPUT,
                    "%s asks for an eccentric orbit or an encounter; leave out "
                    "binary.eccentricity and binary.momentum",
                    reduction->inputs[0]);
    const Round first = {.tangential_factor =
                             parameter_real(parameters, "binary.tangential_factor"),
                         .radial_factor = parameter_real(parameters, "binary.radial_factor")};
    char *directory = run_directory(parameters, reduction->inputs[0]);
    Reduction planned = *reduction;
    if (error_agree(comm) && isnan(planned.end))
        planned.end = round_length(comm, parameters, &binary);
    parameters_destroy(parameters);
    bool done = error_agree(comm) && iterate(comm, &planned, directory, first);
    free(directory);
    return done;
}
