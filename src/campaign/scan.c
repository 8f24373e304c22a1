#include "campaign/scan.h"

#include "base/ranks.h"
#include "campaign/catalogue.h"
#include "campaign/stored.h"
#include "io/files.h"

void scan_request_release(ScanRequest *request) {
    texts_release(&request->files);
    texts_release(&request->overrides);
    variations_release(&request->variations);
    recipe_release(&request->recipe);
}

int scan_members_due(const Scan *scan) {
    int count = 0;
    for (int m = 0; m < scan->members.count; m++)
        count += member_steps_due(&scan->members.at[m]) > 0;
    return count;
}

static void refuse_if_running(const ScanMember *member) {
    for (int step = 0; step < member->recipe->steps.count; step++)
        if (member->is_due[step] &&
            step_is_alive(member->scan, member->name, member->recipe->steps.at[step])) {
            char *directory =
                member_directory(member->scan, member->name, member->recipe->steps.at[step]);
            error_raise(EXIT_FILE_ERROR,
                        "another job is writing to %s; wait for it, stop it, or set another "
                        "output.directory",
                        directory);
            free(directory);
        }
}

static char *frozen_path(const Scan *scan, const json_t *entry) {
    return text_format("%s/%s", scan->directory,
                       json_string_value(json_object_get(entry, "input")));
}

static void freeze_inputs(Scan *scan, const ScanRequest *request) {
    const int combinations = (int)variations_count(&request->variations);
    for (int m = 0; m < scan->members.count && !error_pending(); m++) {
        char **path = scan->members.at[m].inputs.at;
        free(*path);
        *path = frozen_path(scan, json_array_get(scan->entries, (size_t)m));
        if (m % combinations == 0 && file_make_parents(*path))
            file_replace(*path, scan->file_texts.at[m / combinations]);
    }
}

static void write_roster(Scan *scan, const ScanRequest *request) {
    Lock *lock = catalogue_lock(scan->directory);
    json_t *now = lock ? roster_read(scan->directory) : NULL;
    if (now && !json_equal(now, scan->roster_before))
        error_raise(EXIT_FILE_ERROR, "another command has just changed the scan in %s; try again",
                    scan->directory);
    freeze_inputs(scan, request);
    char *path = text_format("%s/" ROSTER_FILE, scan->directory);
    char *text = json_dumps(scan->roster, JSON_INDENT(1));
    text_append(&text, "\n");
    if (!error_pending())
        file_replace(path, text);
    lock_release(lock);
    free(text);
    free(path);
    json_decref(now);
}

// A step that failed or stopped before is now waiting again.
static void reset_outcomes(const ScanMember *member) {
    for (int step = 0; step < member->recipe->steps.count; step++) {
        const char *name = member->recipe->steps.at[step];
        json_t *word = step_last_word(member->scan, member->name, name);
        const MemberState state = member->is_due[step] ? STATE_WAITING : STATE_FINISHED;
        if (state_in(word) != state && !step_is_alive(member->scan, member->name, name))
            step_write_outcome(member->scan, member->name, name, state, NULL, NULL);
        json_decref(word);
    }
}

bool scan_prepare(Scan *scan, const ScanRequest *request) {
    for (int m = 0; m < scan->members.count && !error_pending(); m++)
        refuse_if_running(&scan->members.at[m]);
    // In this order, no kill leaves old results under new parameters.
    for (int m = 0; m < scan->members.count && !error_pending(); m++)
        if (scan->members.at[m].awaits_clearing)
            stored_clear(&scan->members.at[m]);
    if (scan->roster && !error_pending())
        write_roster(scan, request);
    for (int m = 0; m < scan->members.count && !error_pending(); m++)
        reset_outcomes(&scan->members.at[m]);
    return !error_pending() && catalogue_update(scan->directory);
}

void scan_share(MPI_Comm comm, Scan *scan, const ScanRequest *request) {
    const bool is_first = is_first_rank(comm);
    char *text = ranks_agree_text(comm, is_first ? json_dumps(scan->entries, 0) : NULL);
    scan->directory = ranks_agree_text(comm, scan->directory);
    if (!is_first)
        scan->entries = json_loads(text, 0, NULL);
    for (size_t m = 0; m < json_array_size(scan->entries) && !is_first; m++) {
        const json_t *entry = json_array_get(scan->entries, m);
        char *path = frozen_path(scan, entry);
        LIST_PUSH(
            scan->members,
            (ScanMember){scan->directory, &request->recipe,
                         text_format("%s", json_string_value(json_object_get(entry, "directory"))),
                         .inputs = scan_inputs(request, path, json_object_get(entry, "settings"))});
        free(path);
    }
    free(text);
}

void scan_release(Scan *scan) {
    for (int m = 0; m < scan->members.count; m++)
        member_release(&scan->members.at[m]);
    free(scan->members.at);
    free(scan->directory);
    json_decref(scan->entries);
    json_decref(scan->roster);
    json_decref(scan->roster_before);
    texts_release(&scan->file_texts);
}
