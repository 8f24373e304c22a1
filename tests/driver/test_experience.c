// What `check` takes to be validated must be what the manual's page on validation says.
#include "base/memory.h"
#include "forecast/experience.h"
#include "support/support.h"

#include <stdio.h>
#include <string.h>

// The text from the first row of the table with this heading.
static const char *rows_under(const char *heading) {
    const char *table = strstr(contents_of(SOURCE_DIR "/doc/validation.md", NULL), heading);
    cr_assert_not_null(table, "the page has no table that begins with %s", heading);
    return strchr(strchr(table, '\n') + 1, '\n') + 1;
}

static char *notes_on(const char *text) {
    Parameters *parameters = parameters_parse(text, "file", 0, NULL);
    InitialData *data = initial_data_create(parameters);
    cr_assert(data && parameters_accepted(parameters), "%s", text);
    char *notes = experience_notes(data);
    data->destroy(data);
    parameters_destroy(parameters);
    return notes;
}

Test(experience, the_ranges_are_the_rows_of_the_page) {
    int count = 0;
    for (const char *row = rows_under("| Mass ratio up to"); *row == '|';
         row = strchr(row, '\n') + 1, count++) {
        cr_assert_lt(count, validated_inspiral_count);
        const ValidatedInspiral *ours = &validated_inspirals[count];
        char *expected = text_format("| %g | %g | %g | %s |", ours->mass_ratio, ours->spin,
                                     ours->separation, ours->precesses ? "yes" : "no");
        cr_assert(strncmp(row, expected, strlen(expected)) == 0, "the page lacks %s", expected);
        free(expected);
    }
    cr_assert_eq(count, validated_inspiral_count);
}

Test(experience, no_merger_of_the_page_gets_a_note) {
    int count = 0;
    for (const char *row = rows_under("| In `parfiles/`"); *row == '|';
         row = strchr(row, '\n') + 1, count++) {
        const char *name = strchr(row, '`') + 1;
        char *path = text_format(SOURCE_DIR "/parfiles/%.*s", (int)strcspn(name, "`"), name);
        char *notes = notes_on(contents_of(path, NULL));
        cr_assert_str_empty(notes, "%s: %s", path, notes);
        free(notes);
        free(path);
    }
    cr_assert_gt(count, 0);
}

Test(experience, a_head_on_collision_has_no_orbit_to_precess_and_an_encounter_is_noted) {
    char *notes = notes_on("[puncture1]\nhorizon_mass = 0.5\nposition = 0 0 2\nspin = 0 0 0.1\n"
                           "[puncture2]\nhorizon_mass = 0.5\nposition = 0 0 -2\nspin = 0 0 0.1\n");
    cr_assert_str_empty(notes);
    free(notes);
    notes = notes_on(contents_of(SOURCE_DIR "/parfiles/scattering.par", NULL));
    cr_assert_str_empty(notes);
    free(notes);
    notes = notes_on("[binary]\nseparation = 100\nmomentum = 0.3\nimpact_parameter = 20\n");
    assert_contains(notes, "eccentric orbits and encounters have been validated only");
    free(notes);
}
