#include "campaign/scan.h"

#include "campaign/catalogue.h"
#include "campaign/naming.h"
#include "campaign/stored.h"
#include "driver/run.h"
#include "io/files.h"
#include "io/json_file.h"
#include "parameters/record.h"

#include <math.h>
#include <string.h>

enum { ROSTER_FORMAT = 1, ALWAYS_VALIDATED = 8 };

static json_t *json_of(const Texts *texts) {
    json_t *array = json_array();
    for (int i = 0; i < texts->count; i++)
        json_array_append_new(array, json_from_text(texts->at[i]));
    return array;
}

static void add_strings(Texts *texts, const json_t *array) {
    for (size_t i = 0; i < json_array_size(array); i++)
        if (json_is_string(json_array_get(array, i)))
            LIST_PUSH(*texts, text_format("%s", json_string_value(json_array_get(array, i))));
}

static const char *text_in(const json_t *entry, const char *name) {
    return json_string_value(json_object_get(entry, name));
}

Texts scan_inputs(const ScanRequest *request, const char *file, const json_t *settings) {
    Texts inputs = {0};
    LIST_PUSH(inputs, text_format("%s", file));
    texts_add_copies(&inputs, request->overrides.count, request->overrides.at);
    add_strings(&inputs, settings);
    return inputs;
}

// Takes over the inputs.
static Parameters *read_inputs(Texts inputs) {
    Parameters *parameters =
        parameters_read(MPI_COMM_SELF, inputs.at[0], inputs.count - 1, inputs.at + 1);
    texts_release(&inputs);
    return parameters;
}

char *scan_directory(const ScanRequest *request) {
    char *directory = NULL;
    bool differs = false;
    for (int f = 0; f < request->files.count && !error_pending(); f++) {
        Parameters *parameters = read_inputs(scan_inputs(request, request->files.at[f], NULL));
        char *own = parameters ? run_directory(parameters, request->files.at[f]) : NULL;
        differs = differs || (own && directory && strcmp(own, directory) != 0);
        free(directory);
        directory = own;
        parameters_destroy(parameters);
    }
    if (directory && !*directory)
        error_raise(EXIT_BAD_INPUT, "output.directory needs a directory's name");
    if (!differs && !error_pending())
        return directory;
    free(directory);
    return error_pending() ? NULL : text_format("runs/scan");
}

static bool check_size(double count) {
    return count <= MAX_SCAN_MEMBERS ||
           error_raise(EXIT_BAD_INPUT,
                       "this scan would have %.0f members, and the limit is %d; split it among "
                       "several values of output.directory",
                       count, MAX_SCAN_MEMBERS);
}

static void check_keys(const ScanRequest *request) {
    const ResolutionSeries *series = &request->recipe.series;
    for (int v = 0; v < request->variations.count; v++) {
        const char *key = request->variations.at[v].key;
        if (series->values.count > 0 &&
            (strcmp(key, "mesh.resolution") == 0 || strcmp(key, "mesh.block_cells") == 0))
            error_raise(EXIT_BAD_INPUT, "%s cannot be varied beside a series, which sets it", key);
        for (int o = 0; o < request->overrides.count; o++) {
            char *other = setting_key(request->overrides.at[o]);
            if (strcmp(key, other) == 0)
                error_raise(EXIT_BAD_INPUT, "%s is both varied and set", key);
            free(other);
        }
    }
}

static void read_files(Scan *scan, const ScanRequest *request) {
    json_t *paths = json_object();
    for (int f = 0; f < request->files.count && !error_pending(); f++) {
        const char *path = request->files.at[f];
        char *text = file_read(path[0] == '/' ? "" : ".", path), *stem = naming_stem(path);
        json_t *name = json_from_text(stem);
        if (!text)
            file_error("read the parameter file", path);
        if (json_object_get(paths, json_string_value(name)))
            error_raise(EXIT_BAD_INPUT,
                        "%s and %s have the same name, by which a scan knows a file",
                        text_in(paths, json_string_value(name)), path);
        json_object_set_new(paths, json_string_value(name), json_from_text(path));
        LIST_PUSH(scan->file_texts, text);
        json_decref(name);
        free(stem);
    }
    json_decref(paths);
}

static Parameters *read_frozen(const Scan *scan, const json_t *entry) {
    Texts inputs = {0};
    LIST_PUSH(inputs, text_format("%s/%s", scan->directory, text_in(entry, "input")));
    add_strings(&inputs, json_object_get(entry, "overrides"));
    add_strings(&inputs, json_object_get(entry, "settings"));
    return read_inputs(inputs);
}

static void note_value(json_t *values, const Parameters *parameters, const char *key) {
    char *spelling = parameter_spelling(parameters, key);
    json_object_set_new(values, key, json_from_text(spelling));
    free(spelling);
}

// Earlier members had a value of it too, though nobody varied it then.
static void add_key(Scan *scan, const char *key) {
    json_t *keys = json_object_get(scan->roster, "keys");
    const json_t *members = json_object_get(scan->roster, "members");
    for (size_t k = 0; k < json_array_size(keys); k++)
        if (strcmp(json_string_value(json_array_get(keys, k)), key) == 0)
            return;
    json_array_append_new(keys, json_from_text(key));
    for (size_t m = 0; m < json_array_size(members) && !error_pending(); m++) {
        const json_t *entry = json_array_get(members, m);
        Parameters *parameters = read_frozen(scan, entry);
        if (parameters)
            note_value(json_object_get(entry, "values"), parameters, key);
        parameters_destroy(parameters);
    }
}

// The roster's entry for this file and these values, which is added if there is none.
static json_t *find_entry(Scan *scan, json_t *stem, json_t *values, bool names_file,
                          json_t *taken) {
    json_t *members = json_object_get(scan->roster, "members");
    const json_t *keys = json_object_get(scan->roster, "keys");
    for (size_t m = 0; m < json_array_size(members); m++) {
        json_t *entry = json_array_get(members, m);
        if (!json_equal(json_object_get(entry, "file"), stem))
            names_file = true;
        else if (json_equal(json_object_get(entry, "values"), values))
            return entry;
    }
    names_file = names_file || json_array_size(keys) == 0;
    char *name = naming_member(names_file ? json_string_value(stem) : NULL, keys, values, taken);
    json_t *entry = json_pack("{ss sO sO}", "directory", name, "file", stem, "values", values);
    json_array_append_new(members, entry);
    free(name);
    return entry;
}

static json_t *runs_of(const Recipe *recipe) {
    json_t *runs =
        recipe->series.values.count > 0 ? json_of(&recipe->steps) : json_pack("[s]", ".");
    if (recipe->series.values.count > 0 && recipe->reduces)
        json_array_remove(runs, 0);
    return runs;
}

static json_t *enter(Scan *scan, const ScanRequest *request, int file, const Parameters *parameters,
                     json_t *taken) {
    const json_t *keys = json_object_get(scan->roster, "keys");
    json_t *values = json_object();
    for (size_t k = 0; k < json_array_size(keys); k++)
        note_value(values, parameters, json_string_value(json_array_get(keys, k)));
    char *stem = naming_stem(request->files.at[file]);
    char *input = naming_frozen_input(stem, scan->file_texts.at[file]);
    json_t *name = json_from_text(stem);
    json_t *entry = find_entry(scan, name, values, request->files.count > 1, taken);
    for (size_t m = 0; m < json_array_size(scan->entries); m++)
        if (json_array_get(scan->entries, m) == entry)
            error_raise(EXIT_BAD_INPUT, "a value of --vary is given twice");
    json_object_update_new(entry, json_pack("{ss so so so}", "input", input, "overrides",
                                            json_of(&request->overrides), "steps",
                                            json_of(&request->recipe.steps), "runs",
                                            runs_of(&request->recipe)));
    json_decref(name);
    json_decref(values);
    free(input);
    free(stem);
    return json_incref(entry);
}

static void blame_member(const Texts *settings) {
    const ExitCode code = error_code();
    char *message = text_format("%s\nThat is the member with", error_message());
    for (int s = 0; s < settings->count; s++)
        text_append(&message, "%s %s", s > 0 ? "," : "", settings->at[s]);
    error_clear();
    error_raise(code, "%s.", message);
    free(message);
}

// A series whose runs have finished may still lack its comparison, which any step would make.
static void inspect(ScanMember *member, bool is_trusted) {
    char *directory = member_directory(member->scan, member->name, NULL);
    const bool is_new = file_length(directory) < 0;
    free(directory);
    if (is_trusted && is_new)
        for (int step = 0; step < member->recipe->steps.count; step++)
            member->is_due[step] = true;
    else if (stored_find_due_runs(member) && member_steps_due(member) == 0)
        member->is_due[member->recipe->steps.count - 1] = !stored_is_compared(member);
}

static void add_member(Scan *scan, const ScanRequest *request, int file, int combination,
                       json_t *taken) {
    Texts settings = variations_settings(&request->variations, combination);
    json_t *varied = json_of(&settings);
    Parameters *parameters = read_inputs(scan_inputs(request, request->files.at[file], varied));
    if (parameters && parameters_accepted(parameters)) {
        json_t *entry = request->member ? json_pack("{ss}", "directory", request->member)
                                        : enter(scan, request, file, parameters, taken);
        json_object_set(entry, "settings", varied);
        json_array_append_new(scan->entries, entry);
        LIST_PUSH(scan->members,
                  (ScanMember){scan->directory, &request->recipe,
                               text_format("%s", text_in(entry, "directory")),
                               .inputs = scan_inputs(request, request->files.at[file], varied),
                               .awaits_clearing = parameter_flag(parameters, "output.overwrite")});
        scan->overwrites |= parameter_flag(parameters, "output.overwrite");
        scan->wall_minutes = fmin(
            scan->wall_minutes, parameter_real_or(parameters, "checkpoint.wall_minutes", INFINITY));
        if (!error_pending())
            inspect(&scan->members.at[scan->members.count - 1],
                    request->is_priced && combination >= ALWAYS_VALIDATED);
    }
    if (error_pending() && settings.count > 0)
        blame_member(&settings);
    parameters_destroy(parameters);
    json_decref(varied);
    texts_release(&settings);
}

// Rows of one file may differ only in what the catalogue shows, so an earlier member that this
// request leaves alone must fit it too. The earlier ones fit each other, so one is enough.
static void check_earlier_members(const Scan *scan, const ScanRequest *request, int file) {
    const json_t *members = json_object_get(scan->roster, "members"), *earlier = NULL;
    const size_t own = (size_t)file * (size_t)variations_count(&request->variations);
    const json_t *stem = json_object_get(json_array_get(scan->entries, own), "file");
    for (size_t m = 0; m < json_array_size(members) && !earlier; m++) {
        const json_t *entry = json_array_get(members, m);
        bool is_left = json_equal(json_object_get(entry, "file"), stem);
        for (size_t e = 0; e < json_array_size(scan->entries) && is_left; e++)
            is_left = json_array_get(scan->entries, e) != entry;
        earlier = is_left ? entry : NULL;
    }
    Parameters *before = earlier ? read_frozen(scan, earlier) : NULL;
    if (!before)
        return;
    Parameters *now = read_inputs(scan_inputs(request, request->files.at[file], NULL));
    const char *key = NULL;
    const json_t *value = NULL;
    json_object_foreach(json_object_get(earlier, "values"), key, value) {
        if (now && json_string_length(value) > 0 &&
            (parameter_given(before, key) || parameter_given(now, key)))
            parameters_override(now, key, json_string_value(value));
    }
    if (now)
        parameters_reject_changes(now, before);
    if (now && !parameters_accepted(now)) {
        char *faults = text_format("%s", error_message());
        error_clear();
        error_raise(
            EXIT_BAD_INPUT,
            "%s\nThat clashes with the scan's member %s/%s, and its catalogue would not "
            "show the difference. Name the key in a --vary, or set another output.directory.",
            faults, scan->directory, text_in(earlier, "directory"));
        free(faults);
    }
    parameters_destroy(now);
    parameters_destroy(before);
}

static json_t *open_roster(Scan *scan, const ScanRequest *request) {
    scan->roster_before = roster_read(scan->directory);
    scan->roster = scan->roster_before ? json_deep_copy(scan->roster_before)
                                       : json_pack("{si s[] s[]}", "format_version", ROSTER_FORMAT,
                                                   "keys", "members");
    for (int v = 0; v < request->variations.count; v++)
        add_key(scan, request->variations.at[v].key);
    const json_t *members = json_object_get(scan->roster, "members");
    json_t *taken = json_object();
    for (size_t m = 0; m < json_array_size(members); m++)
        naming_take(taken, text_in(json_array_get(members, m), "directory"));
    return taken;
}

bool scan_plan(Scan *scan, const ScanRequest *request) {
    *scan = (Scan){.wall_minutes = INFINITY, .entries = json_array()};
    const double combinations = variations_count(&request->variations);
    check_keys(request);
    if (!check_size(request->files.count * combinations) || error_pending() ||
        (scan->directory = scan_directory(request)) == NULL)
        return false;
    read_files(scan, request);
    json_t *taken = request->member ? NULL : open_roster(scan, request);
    for (int f = 0; f < request->files.count; f++)
        for (int c = 0; c < combinations && !error_pending(); c++)
            add_member(scan, request, f, c, taken);
    for (int f = 0; f < request->files.count && scan->roster && !error_pending(); f++)
        check_earlier_members(scan, request, f);
    json_decref(taken);
    return !error_pending() &&
           check_size((double)json_array_size(json_object_get(scan->roster, "members")));
}
