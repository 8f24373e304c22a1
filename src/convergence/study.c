#include "convergence/study.h"

#include "base/error.h"
#include "base/memory.h"
#include "io/files.h"

#include <math.h>
#include <string.h>

static double size_of(const json_t *value) {
    if (!json_is_array(value))
        return json_is_number(value) ? json_number_value(value) : NAN;
    double size = 0;
    for (size_t i = 0; i < json_array_size(value); i++) {
        const json_t *component = json_array_get(value, i);
        size = hypot(size, json_is_number(component) ? json_number_value(component) : NAN);
    }
    return size;
}

double member_number(const Member *member, const char *path) {
    const json_t *value = member->summary;
    char *keys = text_format("%s", path);
    for (char *rest = keys; rest;) {
        const char *key = strsep(&rest, ".");
        value = json_is_array(value) ? json_array_get(value, strtoul(key, NULL, 10))
                                     : json_object_get(value, key);
    }
    free(keys);
    return size_of(value);
}

static char *read_result(const Member *member, const char *name) {
    char *text = file_read(member->directory, name);
    if (!text) {
        char *path = text_format("%s/%s", member->directory, name);
        file_error("read", path);
        free(path);
    }
    return text;
}

static bool read_member(Member *member) {
    char *text = read_result(member, "summary.json");
    if (!text)
        return false;
    member->summary = json_loads(text, 0, NULL);
    free(text);
    const char *status = json_string_value(json_object_get(member->summary, "status"));
    if (status && strcmp(status, "finished") != 0)
        return error_raise(EXIT_BAD_INPUT, "the run in %s has not finished: its status is \"%s\"",
                           member->directory, status);
    double cells = member_number(member, "mesh.block_cells");
    if (!status || !(cells >= 1 && cells < 1e6))
        return error_raise(EXIT_FILE_ERROR, "%s/summary.json is not the summary of a run",
                           member->directory);
    member->block_cells = (int)cells;
    return true;
}

static int by_resolution(const void *a, const void *b) {
    return ((const Member *)a)->block_cells - ((const Member *)b)->block_cells;
}

bool study_read(Study *study, int count, char *const *directories) {
    *study = (Study){.count = count};
    for (int i = 0; i < count; i++) {
        study->at[i].directory = directories[i];
        if (!read_member(&study->at[i]))
            return false;
    }
    qsort(study->at, (size_t)count, sizeof *study->at, by_resolution);
    return true;
}

void study_release(Study *study) {
    for (int i = 0; i < study->count; i++)
        json_decref(study->at[i].summary);
}

Compared study_compared(const Study *study, int first) {
    return (Compared){study->at + first, first + NEXT < study->count ? MAX_COMPARED : 3};
}

Triple compared_triple(Compared runs) {
    return (Triple){
        .cells = {runs.at[0].block_cells, runs.at[1].block_cells, runs.at[2].block_cells},
        .differs_otherwise = runs.at[1].differs_otherwise || runs.at[2].differs_otherwise};
}

// Unlike a running job's table, a finished one may hold nothing but comments and whole rows.
static TableRows read_rows(const Member *member, const char *name, int columns) {
    TableRows rows = {.columns = columns};
    char *text = error_pending() ? NULL : read_result(member, name), *rest = text;
    for (int number = 1, capacity = 0; rest && !error_pending(); number++) {
        const char *line = strsep(&rest, "\n");
        rows.values =
            memory_make_room(rows.values, rows.count, &capacity, columns * sizeof(double));
        int count =
            line[0] == '#' ? 0 : row_parse(line, columns, rows.values + rows.count * columns);
        if (count == columns)
            rows.count++;
        else if (count != 0)
            error_raise(EXIT_FILE_ERROR, "%s/%s:%d: expected a row of %d numbers",
                        member->directory, name, number, columns);
    }
    free(text);
    return rows;
}

// Moves the rows that all have to the front of each.
static int keep_common_rows(int count, TableRows *tables, int columns) {
    int rows = 0, next[MAX_COMPARED] = {0};
    while (true) {
        int earliest = 0;
        double times[MAX_COMPARED] = {0}, latest = -INFINITY;
        for (int i = 0; i < count; i++) {
            if (next[i] >= tables[i].count)
                return rows;
            times[i] = table_row(&tables[i], next[i])[0];
            earliest = times[i] < times[earliest] ? i : earliest;
            latest = fmax(latest, times[i]);
        }
        if (!(latest - times[earliest] <= 1e-12 * (1 + fabs(latest)))) {
            next[earliest]++;
            continue;
        }
        for (int i = 0; i < count; i++)
            memmove(tables[i].values + rows * columns, table_row(&tables[i], next[i]++),
                    (size_t)columns * sizeof(double));
        rows++;
    }
}

bool compared_read_tables(Compared runs, const char *name, int columns,
                          TableRows tables[MAX_COMPARED]) {
    for (int i = 0; i < MAX_COMPARED; i++)
        tables[i] = i < runs.count ? read_rows(&runs.at[i], name, columns) : (TableRows){0};
    if (error_pending())
        return false;
    const int rows = keep_common_rows(runs.count, tables, columns);
    for (int i = 0; i < runs.count; i++)
        tables[i].count = rows;
    return rows > 0 || error_raise(EXIT_FILE_ERROR, "the runs have no time in common in %s", name);
}

void compared_release_tables(TableRows tables[MAX_COMPARED]) {
    for (int i = 0; i < MAX_COMPARED; i++)
        free(tables[i].values);
}
