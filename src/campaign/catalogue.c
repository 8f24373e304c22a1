#include "campaign/catalogue.h"

#include "base/error.h"
#include "base/log.h"
#include "base/memory.h"
#include "campaign/row.h"
#include "io/files.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

// Files beside the lock, which say that an update has been asked for, and that one has begun.
#define ASKED "asked"
#define BEGUN "begun"

json_t *roster_read(const char *scan) {
    char *text = file_read(scan, ROSTER_FILE);
    if (!text && errno == EACCES)
        file_error("read " ROSTER_FILE " in", scan);
    json_t *roster = text ? json_loads(text, 0, NULL) : NULL;
    const json_t *keys = json_object_get(roster, "keys");
    const json_t *members = json_object_get(roster, "members");
    bool is_whole = json_is_array(keys) && json_is_array(members);
    for (size_t k = 0; is_whole && k < json_array_size(keys); k++)
        is_whole = json_is_string(json_array_get(keys, k));
    for (size_t m = 0; is_whole && m < json_array_size(members); m++)
        is_whole = json_unpack_ex(json_array_get(members, m), NULL, JSON_VALIDATE_ONLY,
                                  "{ss ss ss s{} s[] s[] s[s]}", "directory", "file", "input",
                                  "values", "overrides", "settings", "steps") == 0;
    if (text && !is_whole) {
        error_raise(EXIT_FILE_ERROR,
                    "%s/" ROSTER_FILE " is damaged; delete it and repeat the scan's commands, "
                    "which will find the members that have finished",
                    scan);
        json_decref(roster);
        roster = NULL;
    }
    free(text);
    return roster;
}

static char *lock_directory(const char *scan) {
    return text_format("%s/.scan/.catalogue", scan);
}

Lock *catalogue_lock(const char *scan) {
    char *directory = lock_directory(scan);
    Lock *lock = lock_await(directory);
    free(directory);
    return lock;
}

// The draft has a name of its own, since not every file system makes the lock a sure one.
static void write_catalogue(const char *scan, const json_t *roster) {
    char host[256] = "", *text = NULL, *draft = lock_directory(scan);
    char *path = text_format("%s/" CATALOGUE_FILE, scan);
    gethostname(host, sizeof host - 1);
    text_append(&draft, "/%s-%ld.csv", host, (long)getpid());
    size_t length = 0;
    FILE *table = open_memstream(&text, &length);
    const json_t *keys = json_object_get(roster, "keys");
    const json_t *members = json_object_get(roster, "members");
    row_write_header(table, keys);
    for (size_t m = 0; m < json_array_size(members); m++)
        row_write(table, scan, keys, json_array_get(members, m));
    fclose(table);
    if (!error_pending() && file_replace(draft, text))
        file_publish(draft, path);
    free(path);
    free(draft);
    free(text);
}

// One update serves all who asked before it began, so a thousand jobs that start together do not
// each read every member. False if it must be repeated.
static bool take_turn(const char *scan, const char *asked, const char *begun) {
    Lock *lock =
        file_make_parents(asked) && file_append(asked, "", 0) ? catalogue_lock(scan) : NULL;
    if (!lock)
        return true;
    if (rename(asked, begun) != 0 && errno != ENOENT)
        file_error("rename", asked);
    json_t *roster = file_length(begun) >= 0 ? roster_read(scan) : NULL;
    if (roster)
        write_catalogue(scan, roster);
    json_decref(roster);
    const bool was_overtaken = !error_pending() && !lock_is_held(lock);
    if (!error_pending())
        unlink(begun);
    lock_release(lock);
    if (was_overtaken)
        error_clear();
    return !was_overtaken;
}

bool catalogue_update(const char *scan) {
    char *roster = text_format("%s/" ROSTER_FILE, scan), *directory = lock_directory(scan);
    char *asked = text_format("%s/" ASKED, directory), *begun = text_format("%s/" BEGUN, directory);
    for (bool is_done = file_length(roster) < 0; !is_done;)
        is_done = take_turn(scan, asked, begun);
    free(begun);
    free(asked);
    free(directory);
    free(roster);
    return !error_pending();
}

void catalogue_print_tally(const char *scan) {
    json_t *roster = roster_read(scan);
    const json_t *members = json_object_get(roster, "members");
    int counts[STATE_COUNT] = {0};
    for (size_t m = 0; m < json_array_size(members); m++)
        counts[row_state(scan, json_array_get(members, m))]++;
    char *tally = NULL;
    for (MemberState state = 0; state < STATE_COUNT; state++)
        if (counts[state] > 0)
            text_append(&tally, "%s%d %s", tally ? ", " : "", counts[state], state_name(state));
    if (tally)
        log_info("%s/" CATALOGUE_FILE ": %s", scan, tally);
    free(tally);
    json_decref(roster);
}
