#include "parameters/value.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/numeric.h"
#include "parameters/spelling.h"
#include "parameters/suggest.h"

#include <ctype.h>
#include <glob.h>
#include <stdio.h>
#include <string.h>

static char *expected(const Row *row, const char *what_is_wrong) {
    char *range = row_range(row);
    char *cause = text_format("%s; expected %s", what_is_wrong, range);
    free(range);
    return cause;
}

static bool has_comma_between_digits(const char *text) {
    for (const char *at = text; at[0] && at[1]; at++)
        if (isdigit((unsigned char)at[0]) && at[1] == ',' && isdigit((unsigned char)at[2]))
            return true;
    return false;
}

// Decimal numbers only: strtod alone would take "nan", "inf" and hexadecimal too.
static bool read_decimal(char *word, double *number) {
    char *fortran_exponent = strchr(word, 'd'), *end = word;
    if (fortran_exponent)
        *fortran_exponent = 'e';
    if (!word[strspn(word, "0123456789+-.e")])
        *number = strtod(word, &end);
    return end != word && !*end;
}

// A decimal number, or a fraction of two.
static char *parse_number(const Row *row, char *word, double *number) {
    if (has_comma_between_digits(word))
        return text_format("a comma in a number is ambiguous; write a decimal point, as in 0.5");
    char *below = word;
    char *above = strsep(&below, "/");
    double denominator = 1;
    if (!read_decimal(spelling_trim(above), number) ||
        (below && !read_decimal(spelling_trim(below), &denominator)))
        return expected(row, "not a number");
    if (denominator == 0 || isinf(denominator))
        return expected(row, "the fraction's denominator is zero or out of range");
    *number /= denominator;
    if (!(*number >= row->lowest && *number <= row->highest))
        return expected(row, "out of range");
    if (row->type == ROW_INTEGER && *number != floor(*number))
        return expected(row, "not whole");
    return NULL;
}

static char *without_brackets(char *text) {
    size_t length = strlen(text);
    const char *pair = strchr("()[]{}", text[0]);
    if (length < 2 || !strchr("([{", text[0]) || text[length - 1] != pair[1])
        return text;
    text[length - 1] = '\0';
    return spelling_trim(text + 1);
}

static char *parse_vector(const Row *row, char *text, double numbers[3]) {
    text = without_brackets(text);
    // "0 1,5" may be three numbers or two.
    if (has_comma_between_digits(text) && strchr(text, ' '))
        return text_format("a comma between digits is ambiguous here; write decimal points, and "
                           "separate the three numbers alike, as in 0 0 1.5");
    FOR_AXES (d) {
        char *end = text + strcspn(text, " ,"), *next = end + strspn(end, " ");
        if (*next == ',')
            next += 1 + strspn(next + 1, " ");
        if (end == text)
            return expected(row, "a number is missing");
        if (d == 2 && *next)
            return expected(row, "too many numbers");
        *end = '\0';
        char *cause = parse_number(row, text, &numbers[d]);
        if (cause)
            return cause;
        text = next;
    }
    return NULL;
}

static char *parse_flag(const Row *row, const char *word, double *number) {
    static const char *const words[] = {"no", "yes", "false", "true",    "off",
                                        "on", "0",   "1",     ".false.", ".true."};
    for (int w = 0; w < COUNT_OF(words); w++)
        if (strcmp(word, words[w]) == 0) {
            *number = w % 2;
            return NULL;
        }
    return expected(row, "not understood");
}

static char *parse_choice(const Row *row, const char *word, char **choice) {
    char *choices = text_format("%s", row->choices), *rest = choices;
    Suggestion best = {0};
    while (rest && !*choice) {
        const char *candidate = strsep(&rest, " ");
        if (strcasecmp(word, candidate) == 0)
            *choice = text_format("%s", candidate);
        suggestion_consider(&best, word, candidate, candidate);
    }
    char *cause = *choice ? NULL : expected(row, "no such choice");
    if (cause && best.text)
        text_append(&cause, "; did you mean %s?", best.text);
    free(best.text);
    free(choices);
    return cause;
}

static char *parse_word(const Row *row, char *word, Value *value) {
    if (!*word)
        return expected(row, "no value");
    if (row->type == ROW_CHOICE)
        return parse_choice(row, word, &value->text);
    if (value->automatic)
        return NULL;
    if (row->type == ROW_FLAG)
        return parse_flag(row, word, value->numbers);
    if (row->type == ROW_VECTOR)
        return parse_vector(row, word, value->numbers);
    return parse_number(row, word, value->numbers);
}

// No shell has seen a file's text, nor does every shell expand a tilde after "key=".
static char *parse_path(const char *text, char **path) {
    if (text[0] == '$' && (isalpha((unsigned char)text[1]) || text[1] == '{'))
        return text_format("a shell's variable is not expanded here; write the path in full");
    const int length = text[0] == '~' ? (int)strcspn(text, "/") : 0;
    char *tilde = text_format("%.*s", length, text);
    glob_t home = {0};
    if (length == 0 || glob(tilde, GLOB_TILDE_CHECK, NULL, &home) == 0)
        *path = text_format("%s%s", length ? home.gl_pathv[0] : "", text + length);
    globfree(&home);
    free(tilde);
    return *path ? NULL : text_format("there is no such home directory; write the path in full");
}

char *value_parse(const Row *row, const char *text, Value *value) {
    char *plain = spelling_plain(text), *word = spelling_trim(plain), *cause = NULL;
    *value = (Value){.automatic = row->fallback && strcmp(row->fallback, "auto") == 0 &&
                                  strcmp(word, "auto") == 0};
    const char *stray = spelling_stray_character(word, strlen(word));
    if (row->type != ROW_TEXT)
        cause = stray ? text_format("%s", stray) : parse_word(row, word, value);
    else if (strpbrk(text, "\r\n"))
        cause = text_format("a value cannot hold a line break");
    else if (row->is_path && !value->automatic)
        cause = parse_path(text, &value->text);
    else
        value->text = text_format("%s", value->automatic ? "auto" : text);
    free(plain);
    if (cause)
        value_release(value);
    return cause;
}

Value value_default(const Row *row) {
    Value value = {0};
    if (row->fallback) {
        char *cause = value_parse(row, row->fallback, &value);
        if (cause)
            error_abort("the default of %s is wrong: %s", row->key, cause);
    } else if (row->type == ROW_CHOICE) {
        value.text = text_format("%.*s", (int)strcspn(row->choices, " "), row->choices);
    } else if (row->type == ROW_TEXT) {
        value.text = NEW(char, 1);
    } else {
        FOR_AXES (d)
            value.numbers[d] = fmin(fmax(1, row->lowest), row->highest);
    }
    return value;
}

enum { NUMBER_LENGTH = 32 };

// The fewest digits that read back as the same double.
static const char *exact_digits(double number, char digits[NUMBER_LENGTH]) {
    for (int precision = 15; precision <= 17; precision++) {
        snprintf(digits, NUMBER_LENGTH, "%.*g", precision, number);
        if (strtod(digits, NULL) == number)
            break;
    }
    return digits;
}

char *value_format(const Row *row, const Value *value) {
    char digits[3][NUMBER_LENGTH];
    const double *numbers = value->numbers;
    if (value->automatic)
        return text_format("auto");
    if (value->text)
        return spelling_quote(value->text);
    if (row->type == ROW_FLAG)
        return text_format("%s", numbers[0] != 0 ? "yes" : "no");
    if (row->type == ROW_VECTOR)
        return text_format("%s %s %s", exact_digits(numbers[0], digits[0]),
                           exact_digits(numbers[1], digits[1]),
                           exact_digits(numbers[2], digits[2]));
    return text_format("%s", exact_digits(numbers[0], digits[0]));
}

bool value_equal(const Value *a, const Value *b) {
    if (a->text && b->text)
        return strcmp(a->text, b->text) == 0;
    return a->automatic == b->automatic && a->numbers[0] == b->numbers[0] &&
           a->numbers[1] == b->numbers[1] && a->numbers[2] == b->numbers[2];
}

void value_release(Value *value) {
    free(value->text);
    *value = (Value){0};
}
