// assert_same_results.
#include "support/results.h"

#include "base/memory.h"
#include "base/numeric.h"
#include "support/process.h"
#include "support/scratch.h"

#include <dirent.h>
#include <fnmatch.h>
#include <string.h>

static bool matches(const char *name, const char *const *patterns) {
    for (; patterns && *patterns; patterns++)
        if (fnmatch(*patterns, name, 0) == 0)
            return true;
    return false;
}

static void compare_json(const char *path, json_t *a, json_t *b, Agreement agreement) {
    if (json_is_number(a) && json_is_number(b)) {
        double expected = json_number_value(b);
        assert_close(json_number_value(a), expected,
                     agreement.absolute + agreement.relative * fabs(expected), "%s", path);
    } else if (json_is_array(a) && json_is_array(b)) {
        assert_that(json_array_size(a) == json_array_size(b), "%s", path);
        for (size_t i = 0; i < json_array_size(a); i++)
            compare_json(test_text("%s.%zu", path, i), json_array_get(a, i), json_array_get(b, i),
                         agreement);
    } else if (json_is_object(a) && json_is_object(b)) {
        for (void *member = json_object_iter(a); member;
             member = json_object_iter_next(a, member)) {
            const char *key = json_object_iter_key(member);
            if (!matches(key, agreement.ignore))
                compare_json(test_text("%s.%s", path, key), json_object_iter_value(member),
                             json_object_get(b, key), agreement);
        }
    } else {
        assert_that(json_equal(a, b), "%s", path);
    }
}

typedef struct {
    const char *text;
    int line, column;
} Word;
typedef LIST(Word) Words;

static Words read_words(const char *path) {
    Words words = {0};
    int number = 0;
    for (char *rest = (char *)contents_of(path, NULL); rest;) {
        char *line = strsep(&rest, "\n"), *others = NULL;
        line[strcspn(line, "#")] = '\0';
        number++;
        int column = 0;
        for (char *text = strtok_r(line, " \t", &others); text;
             text = strtok_r(NULL, " \t", &others))
            LIST_PUSH(words, (Word){text, number, column++});
    }
    test_keep(words.at);
    return words;
}

static bool read_number(const char *text, double *number) {
    char *end = NULL;
    *number = strtod(text, &end);
    return !*end;
}

static void compare_tables(const char *path, const char *other, Agreement agreement) {
    Words a = read_words(path), b = read_words(other);
    if (a.count != b.count)
        fail_test("%s has %d entries, and %s has %d", path, a.count, other, b.count);
    double *scale = test_keep(NEW(double, b.count)), x = 0, y = 0;
    for (int i = 0; i < b.count; i++)
        if (read_number(b.at[i].text, &y))
            scale[b.at[i].column] = larger(scale[b.at[i].column], fabs(y));
    for (int i = 0; i < a.count; i++) {
        Word word = a.at[i];
        bool numeric = read_number(word.text, &x) && read_number(b.at[i].text, &y);
        double tolerance = agreement.absolute + agreement.relative * scale[word.column];
        bool agrees = numeric ? is_close(x, y, tolerance, 0) : strcmp(word.text, b.at[i].text) == 0;
        assert_that(agrees && word.column == b.at[i].column, "%s:%d, column %d: %s against %s",
                    path, word.line, word.column + 1, word.text, b.at[i].text);
    }
}

static void compare_one_way(const char *directory, const char *other, Agreement agreement) {
    DIR *listing = opendir(directory);
    if (!listing)
        fail_test("there is no directory %s", directory);
    int compared = 0;
    for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing)) {
        const char *name = entry->d_name;
        if (!matches(name, WORDS("*.asc", "*.gp", "*.txt", "*.dat", "*.json", "qlm")) ||
            matches(name, agreement.ignore))
            continue;
        const char *a = test_text("%s/%s", directory, name), *b = test_text("%s/%s", other, name);
        if (matches(name, WORDS("*.json")))
            compare_json(name, (json_t *)json_read(a), (json_t *)json_read(b), agreement);
        else if (strcmp(name, "qlm") == 0)
            compare_one_way(a, b, agreement);
        else
            compare_tables(a, b, agreement);
        compared++;
    }
    closedir(listing);
    assert_that(compared > 0, "%s holds no results", directory);
}

void assert_same_results(const char *directory, const char *other, Agreement agreement) {
    compare_one_way(directory, other, agreement);
    compare_one_way(other, directory, agreement);
}
