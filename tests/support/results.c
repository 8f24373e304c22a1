#include "support/results.h"

#include "base/memory.h"
#include "support/scratch.h"

#include <string.h>

const json_t *json_read(const char *path) {
    static LIST(json_t *) kept;
    json_error_t error;
    json_t *root = json_load_file(path, 0, &error);
    assert_that(root != NULL, "%s:%d: %s", path, error.line, error.text);
    LIST_PUSH(kept, root);
    return root;
}

const json_t *summary_read(const char *directory) {
    return json_read(test_text("%s/summary.json", directory));
}

const json_t *json_find(const json_t *root, const char *path) {
    while (root && *path) {
        size_t length = strcspn(path, ".");
        root = json_is_array(root) ? json_array_get(root, strtoul(path, NULL, 10))
                                   : json_object_get(root, test_text("%.*s", (int)length, path));
        path += length + (path[length] == '.');
    }
    return root;
}

double json_number_at(const json_t *root, const char *path) {
    const json_t *member = json_find(root, path);
    if (!json_is_number(member))
        fail_test("no number at %s in the JSON", path);
    return json_number_value(member);
}

const char *json_text_at(const json_t *root, const char *path) {
    const json_t *member = json_find(root, path);
    if (!json_is_string(member))
        fail_test("no text at %s in the JSON", path);
    return json_string_value(member);
}

Table table_read(const char *path) {
    LIST(double) values = {0};
    Table table = {0};
    for (char *rest = (char *)contents_of(path, NULL); rest;) {
        char *line = strsep(&rest, "\n"), *words = NULL;
        line[strcspn(line, "#")] = '\0';
        int before = values.count;
        for (char *word = strtok_r(line, " \t", &words); word;
             word = strtok_r(NULL, " \t", &words)) {
            char *end = NULL;
            LIST_PUSH(values, strtod(word, &end));
            assert_that(!*end, "%s holds %s, which is no number", path, word);
        }
        if (values.count == before)
            continue;
        if (table.rows++ == 0)
            table.columns = values.count;
        assert_that(values.count - before == table.columns, "%s, row %d", path, table.rows);
    }
    table.values = test_keep(values.at);
    return table;
}

double table_at(Table table, int row, int column) {
    if (row < 0)
        row += table.rows;
    if (row < 0 || row >= table.rows || column < 0 || column >= table.columns)
        fail_test("no row %d and column %d in a table of %d by %d", row, column, table.rows,
                  table.columns);
    return table.values[(size_t)row * (size_t)table.columns + (size_t)column];
}

double table_interpolate(Table table, int column, double at) {
    for (int row = 1; row < table.rows; row++) {
        double before = table_at(table, row - 1, 0), after = table_at(table, row, 0);
        double weight = (at - before) / (after - before);
        if (weight >= 0 && weight <= 1)
            return (1 - weight) * table_at(table, row - 1, column) +
                   weight * table_at(table, row, column);
    }
    fail_test("the table does not reach %g", at);
}
