#include "convergence/remedy.h"

#include "base/memory.h"
#include "parameters/record.h"

#include <math.h>
#include <string.h>

// Takes the word over.
static void append_word(char **command, char *word) {
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./=,";
    const char *quote = word[strspn(word, plain)] ? "'" : "";
    text_append(command, " %s", quote);
    for (const char *next = word; *next; next++)
        text_append(command, *next == '\'' ? "%c\\''" : "%c", *next);
    text_append(command, "%s", quote);
    free(word);
}

static Resolutions list_near(const Study *study, bool by_resolution) {
    Resolutions list = {.count = study->count};
    for (int i = 0; i < study->count; i++) {
        const Member *member = &study->at[i];
        list.at[i] = by_resolution ? round(1000 * member->resolution) / 1000 : member->block_cells;
    }
    if (resolutions_sort(&list) < 0 && (!by_resolution || resolutions_coarsest_cells(&list, 0) > 0))
        return list;
    const Resolutions fitted = resolutions_fitted(&list, by_resolution ? 8 : (int)list.at[0]);
    return fitted.count > 0 ? fitted : (Resolutions){3, {8, 10, 12}};
}

char *remedy_command(const Study *study) {
    const Member *model = study->at;
    bool by_resolution = true;
    for (const Member *member = study->at; member < study->at + study->count; member++) {
        by_resolution = by_resolution && member->resolution > 0;
        if (model->replays && !member->replays)
            model = member;
    }
    int length = (int)strlen(model->directory);
    while (length > 1 && model->directory[length - 1] == '/')
        length--;
    const Resolutions list = list_near(study, by_resolution);
    char *command = text_format("nullforest converge");
    append_word(&command, text_format("%.*s/" GIVEN_FILE, length, model->directory));
    text_append(&command, by_resolution ? " --resolution" : " --block-cells");
    append_word(&command, resolutions_text(&list));
    // The record of an earlier release leaves it unsaid.
    if (model->is_hyperboloidal)
        text_append(&command, " data.convention=hyperboloidal");
    if (model->replays)
        text_append(&command, " refinement.replay=");
    append_word(&command, text_format("output.directory=%.*s-series", length, model->directory));
    return command;
}
