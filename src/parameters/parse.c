// From a parameter file's lines, and overrides, to settings.
#include "parameters/spelling.h"
#include "parameters/store.h"

#include <ini.h>
#include <string.h>

typedef struct {
    Parameters *parameters;
    char *line; // as it was typed
    int number;
    char *section; // NULL before the first, and empty after one that was refused
} LineReader;

static void read_value(const LineReader *reader, const char *key, char *text) {
    int number = 0;
    const Row *row = table_find(key, &number);
    const bool is_free_text = row && row->type == ROW_TEXT;
    const char *cause = NULL;
    text = spelling_trim(text);
    if (*text == '"' || *text == '\'') {
        char *rest = spelling_unquote(text);
        if (!rest || *spelling_cut_comment(rest, false))
            cause = rest ? "text follows the closing quote" : "the quote is not closed";
    } else {
        text = spelling_cut_comment(text, is_free_text);
        if (strncmp(text, "\u2000", 2) == 0 && is_free_text) // the block of such punctuation
            cause = "it starts with a typographic quote or space; type straight quotes";
    }
    if (cause)
        store_fault(reader->parameters, reader->number, "%.60s: %s", key, cause);
    store_assign(reader->parameters, key, text, reader->number);
}

// For inih, which goes on if this returns 1.
static int take_entry(void *context, const char *section, const char *name, const char *value) {
    LineReader *reader = context;
    if (*section) {
        char *copy = text_format("%s", section);
        const char *bare = spelling_trim(copy);
        const bool known = store_open_section(reader->parameters, bare, reader->number);
        free(reader->section);
        reader->section = text_format("%s", known ? bare : "");
        free(copy);
    } else if (!value || !*name) {
        return 0;
    } else if (!reader->section) {
        store_fault(reader->parameters, reader->number, "%.60s stands before any [section]", name);
    } else if (*reader->section) {
        char *key = text_format("%s.%s", reader->section, name);
        read_value(reader, key, strpbrk(reader->line, "=:") + 1);
        free(key);
    }
    return 1;
}

// Builds of inih differ in what they make of indentation, comments and lines over 200 bytes, and
// report only the first fault. So it gets one line at a time, bare and cut short, and the value is
// taken from the whole line. It tells of a section only with a key, so a heading is given one.
static void read_line(LineReader *reader) {
    char *plain = spelling_plain(reader->line), *bare = spelling_cut_comment(plain, false);
    const bool is_heading = *bare == '[';
    char *piece = text_format("%.150s\n%s", bare, is_heading ? "=" : "");
    const char *cause = spelling_stray_character(bare, strcspn(bare, "=:"));
    if (!cause && is_heading && strcspn(bare, "]") + 1 != strlen(bare))
        cause = "a section's name stands in brackets, on a line of its own";
    if (!cause && ini_parse_string(piece, take_entry, reader) != 0)
        cause = "expected `key = value`, `[section]`, or a comment after ; or #";
    if (cause) {
        store_fault(reader->parameters, reader->number, "%.60s: %s", spelling_trim(reader->line),
                    cause);
        if (is_heading) {
            free(reader->section);
            reader->section = NEW(char, 1);
        }
    }
    free(piece);
    free(plain);
}

static void read_lines(Parameters *parameters, const char *text) {
    LineReader reader = {.parameters = parameters};
    for (reader.number = 1; *text; reader.number++) {
        const size_t length = strcspn(text, "\r\n");
        reader.line = text_format("%.*s", (int)length, text);
        read_line(&reader);
        free(reader.line);
        text += length;
        text += *text == '\r';
        text += *text == '\n';
    }
    free(reader.section);
}

void parameters_override(Parameters *parameters, const char *key, const char *value) {
    char *section = text_format("%.*s", (int)strcspn(key, "."), key);
    if (store_open_section(parameters, section, ON_COMMAND_LINE))
        store_assign(parameters, key, value, ON_COMMAND_LINE);
    free(section);
}

void parameters_override_number(Parameters *parameters, const char *key, double number) {
    char *text = text_format("%.17g", number);
    parameters_override(parameters, key, text);
    free(text);
}

// The shell has dealt with quotes, and an argument has no comment.
static void read_override(Parameters *parameters, const char *argument) {
    char *copy = text_format("%s", argument), *value = copy;
    char *plain = spelling_plain(strsep(&value, "=")), *key = spelling_trim(plain);
    if (value && strchr(key, '.'))
        parameters_override(parameters, key, value);
    else
        store_fault(parameters, ON_COMMAND_LINE,
                    "%.60s: expected section.key=value, as in time.end=100", argument);
    free(plain);
    free(copy);
}

Parameters *parameters_parse(const char *text, const char *name, int count,
                             char *const *overrides) {
    Parameters *parameters = store_create(name);
    read_lines(parameters, text);
    for (int i = 0; i < count; i++)
        read_override(parameters, overrides[i]);
    store_check_complete(parameters);
    return parameters;
}
