#include "campaign/member.h"

#include "base/error.h"
#include "base/numeric.h"
#include "io/files.h"

#include <string.h>

void texts_add_copies(Texts *texts, int count, char *const *others) {
    for (int i = 0; i < count; i++)
        LIST_PUSH(*texts, text_format("%s", others[i]));
}

void texts_release(Texts *texts) {
    for (int i = 0; i < texts->count; i++)
        free(texts->at[i]);
    free(texts->at);
    *texts = (Texts){0};
}

void recipe_name_steps(Recipe *recipe) {
    const ResolutionSeries *series = &recipe->series;
    if (recipe->reduces)
        LIST_PUSH(recipe->steps, text_format(REDUCTION_STEP));
    if (series->values.count == 0)
        LIST_PUSH(recipe->steps, text_format(PLAIN_STEP));
    for (int i = 0; i < series->values.count; i++) {
        char *path = series_member_directory(series, "", i);
        LIST_PUSH(recipe->steps, text_format("%s", path + 1));
        free(path);
    }
}

void recipe_release(Recipe *recipe) {
    texts_release(&recipe->options);
    texts_release(&recipe->steps);
}

char *member_directory(const char *scan, const char *name, const char *step) {
    char *directory = text_format("%s", scan);
    if (strcmp(name, ".") != 0)
        text_append(&directory, "/%s", name);
    if (step && strcmp(step, PLAIN_STEP) != 0)
        text_append(&directory, "/%s", step);
    return directory;
}

char *member_state_directory(const char *scan, const char *name, const char *step) {
    return text_format("%s/.scan/%s/%s", scan, name, step);
}

char *member_log_path(const ScanMember *member) {
    return text_format("%s/logs/%s.log", member->scan, member->name);
}

static void add_reduced_momenta(MPI_Comm comm, const ScanMember *member, Texts *inputs) {
    static const char *const keys[] = {"binary.tangential_factor", "binary.radial_factor"};
    char *directory = member_directory(member->scan, member->name, REDUCTION_STEP);
    char *text = file_read_shared(comm, directory, "reduced.par");
    Parameters *reduced = text ? parameters_parse(text, directory, 0, NULL) : NULL;
    for (int k = 0; reduced && k < COUNT_OF(keys); k++)
        LIST_PUSH(*inputs, text_format("%s=%.17g", keys[k], parameter_real(reduced, keys[k])));
    parameters_destroy(reduced);
    free(text);
    free(directory);
}

Texts member_step_inputs(MPI_Comm comm, const ScanMember *member, int step) {
    const Recipe *recipe = member->recipe;
    const bool reduces_now = recipe->reduces && step == 0;
    Texts inputs = {0};
    texts_add_copies(&inputs, member->inputs.count, member->inputs.at);
    if (reduces_now && recipe->series.values.count > 0 && recipe->series.by_resolution)
        LIST_PUSH(inputs, text_format("mesh.resolution=%g", recipe->series.values.at[0]));
    if (recipe->reduces && !reduces_now)
        add_reduced_momenta(comm, member, &inputs);
    char *directory =
        member_directory(member->scan, member->name, reduces_now ? REDUCTION_STEP : NULL);
    LIST_PUSH(inputs, text_format("output.directory=%s", directory));
    LIST_PUSH(inputs, text_format("output.overwrite=%s", member->awaits_clearing ? "yes" : "no"));
    free(directory);
    return inputs;
}

ResolutionSeries member_series(const ScanMember *member, const Texts *inputs) {
    ResolutionSeries series = member->recipe->series;
    series.path = inputs->at[0];
    series.overrides = inputs->at + 1;
    series.override_count = inputs->count - 1;
    return series;
}

bool member_parameters(const ScanMember *member, Parameters *parameters[MAX_STEPS]) {
    const int first_run = member->recipe->reduces;
    for (int step = 0; step < MAX_STEPS; step++)
        parameters[step] = NULL;
    for (int step = 0; step <= first_run && !error_pending(); step++) {
        Texts inputs = member_step_inputs(MPI_COMM_SELF, member, step);
        const ResolutionSeries series = member_series(member, &inputs);
        if (step == first_run && series.values.count > 0)
            series_parameters(MPI_COMM_SELF, &series, &parameters[step]);
        else
            parameters[step] =
                parameters_read(MPI_COMM_SELF, inputs.at[0], inputs.count - 1, inputs.at + 1);
        texts_release(&inputs);
    }
    return !error_pending();
}

void member_parameters_release(Parameters *parameters[MAX_STEPS]) {
    for (int step = 0; step < MAX_STEPS; step++)
        parameters_destroy(parameters[step]);
}

// The other runs of a series replay the leader, and need nothing of each other.
int member_step_before(const ScanMember *member, int step) {
    const int first_run = member->recipe->reduces, leader = first_run + member->leader;
    return step < first_run ? -1 : step == leader ? first_run - 1 : leader;
}

int member_steps_due(const ScanMember *member) {
    int count = 0;
    for (int step = 0; step < member->recipe->steps.count; step++)
        count += member->is_due[step];
    return count;
}

void member_release(ScanMember *member) {
    free(member->name);
    texts_release(&member->inputs);
}
