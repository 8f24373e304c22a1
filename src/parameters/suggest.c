#include "parameters/suggest.h"

#include "base/memory.h"
#include "parameters/table.h"

#include <string.h>

enum { LONGEST_NAME = 63, PART_OF_NAME = 3 };

static int least(int a, int b) {
    return a < b ? a : b;
}

// Insertions, deletions, replacements and swaps of neighbours.
static int edit_distance(const char *a, int m, const char *b, int n) {
    int cost[LONGEST_NAME + 1][LONGEST_NAME + 1] = {{0}};
    for (int i = 0; i <= m; i++)
        for (int j = 0; j <= n; j++) {
            int best = i + j;
            if (i > 0 && j > 0)
                best = least(least(cost[i - 1][j], cost[i][j - 1]) + 1,
                             cost[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = least(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    return cost[m][n];
}

void suggestion_consider(Suggestion *best, const char *typed, const char *candidate,
                         const char *answer) {
    int m = (int)strnlen(typed, LONGEST_NAME), n = (int)strnlen(candidate, LONGEST_NAME);
    int distance = edit_distance(typed, m, candidate, n);
    if (least(m, n) >= 3 && (strstr(candidate, typed) || strstr(typed, candidate)))
        distance = least(distance, PART_OF_NAME);
    else if (3 * distance > m + 1)
        return;
    if (best->text && best->distance <= distance)
        return;
    free(best->text);
    *best = (Suggestion){text_format("%s", answer), distance};
}

static char *clause(Suggestion best, const char *otherwise) {
    char *text = best.text ? text_format("; did you mean %s?", best.text)
                           : text_format("; `nullforest parameters` lists the %s", otherwise);
    free(best.text);
    return text;
}

char *suggest_key(const char *section, const char *name) {
    int number = 0;
    const Row *home = table_find_section(section, &number);
    // Other codes' names: the nearest spelling would often be another quantity.
    if (home && strncmp(section, "puncture", strlen("puncture")) == 0) {
        if (strcasestr(name, "adm") || strstr(name, "target"))
            return text_format(
                "; did you mean puncture_mass, which is TwoPunctures' target? The key "
                "mass is the bare mass, and horizon_mass the horizon's");
        if (strstr(name, "chi"))
            return text_format("; did you mean dimensionless_spin? The key spin is that times the "
                               "mass squared");
    }
    Suggestion best = {0};
    // The section's own keys go first.
    for (int own = 1; own >= 0 && !best.text; own--)
        for (const Row *row = table_rows; row < table_rows + table_row_count; row++) {
            if ((home && rows_share_section(home, row)) != own)
                continue;
            char *place = row_section(row, 1), *answer = text_format("%s", row_name(row));
            if (!own)
                text_append(&answer, " in [%s]", place);
            suggestion_consider(&best, name, row_name(row), answer);
            free(answer);
            free(place);
        }
    return clause(best, "keys");
}

char *suggest_section(const char *section) {
    long number = strtol(section + strcspn(section, "123456789"), NULL, 10);
    Suggestion best = {0};
    for (const Row *row = table_rows; row < table_rows + table_row_count; row++) {
        char *name = row_section(row, number < 1 || number > MAX_SECTION_NUMBER ? 1 : (int)number);
        char *answer = text_format("[%s]", name);
        suggestion_consider(&best, section, name, answer);
        free(answer);
        free(name);
    }
    return clause(best, "sections");
}
