#include "campaign/state.h"

#include "campaign/member.h"
#include "io/files.h"
#include "io/json_file.h"
#include "io/lock.h"

#include <string.h>
#include <sys/stat.h>

#define OUTCOME_FILE "outcome.json"
#define COMPARISON_FILE "convergence.json"

static const char *const names[STATE_COUNT] = {"finished",    "waiting", "stopped",
                                               "interrupted", "failed",  "running"};

const char *state_name(MemberState state) {
    return names[state];
}

json_t *state_read_json(const char *directory, const char *name) {
    char *path = text_format("%s/%s", directory, name);
    json_t *record = json_load_file(path, 0, NULL);
    free(path);
    return record;
}

MemberState state_in(const json_t *record) {
    const char *status = json_string_value(json_object_get(record, "status"));
    for (MemberState state = 0; status && state < STATE_COUNT; state++)
        if (strcmp(status, names[state]) == 0)
            return state;
    return STATE_WAITING;
}

// In seconds, or -1 if there is no such file.
static double written_at(const char *directory, const char *name) {
    char *path = text_format("%s/%s", directory, name);
    struct stat status;
    const bool exists = stat(path, &status) == 0;
    free(path);
    return exists ? (double)status.st_mtim.tv_sec + 1e-9 * (double)status.st_mtim.tv_nsec : -1;
}

// The user may also have started its run by hand.
bool step_is_alive(const char *scan, const char *name, const char *step) {
    char *state = member_state_directory(scan, name, step);
    char *results = member_directory(scan, name, step);
    const bool is_alive = lock_seems_taken(state) || lock_seems_taken(results);
    free(results);
    free(state);
    return is_alive;
}

json_t *step_last_word(const char *scan, const char *name, const char *step) {
    char *state = member_state_directory(scan, name, step);
    char *results = member_directory(scan, name, step);
    json_t *word = written_at(results, SUMMARY_FILE) > written_at(state, OUTCOME_FILE)
                       ? state_read_json(results, SUMMARY_FILE)
                       : state_read_json(state, OUTCOME_FILE);
    free(results);
    free(state);
    return word;
}

void step_write_outcome(const char *scan, const char *name, const char *step, MemberState state,
                        const char *stop_reason, const char *error) {
    json_t *outcome = json_pack("{ss ss* so*}", "status", names[state], "stop_reason", stop_reason,
                                "error", error ? json_from_text(error) : NULL);
    char *path = member_state_directory(scan, name, step), *text = json_dumps(outcome, 0);
    text_append(&path, "/" OUTCOME_FILE);
    if (file_make_parents(path))
        file_replace(path, text);
    free(text);
    free(path);
    json_decref(outcome);
}

json_t *member_comparison(const char *scan, const char *name, int count, const char *const *runs) {
    char *directory = member_directory(scan, name, NULL);
    json_t *comparison = state_read_json(directory, COMPARISON_FILE);
    const json_t *compared = json_object_get(comparison, "runs");
    bool is_current = json_array_size(compared) == (size_t)count;
    for (int i = 0; i < count && is_current; i++) {
        const char *path =
            json_string_value(json_object_get(json_array_get(compared, (size_t)i), "directory"));
        const char *slash = path ? strrchr(path, '/') : NULL;
        char *run = member_directory(scan, name, runs[i]);
        is_current = slash && strcmp(slash + 1, runs[i]) == 0 &&
                     written_at(run, SUMMARY_FILE) <= written_at(directory, COMPARISON_FILE);
        free(run);
    }
    free(directory);
    if (is_current)
        return comparison;
    json_decref(comparison);
    return NULL;
}
