#include "parameters/spelling.h"

#include "base/memory.h"

#include <ctype.h>
#include <string.h>

// What a number that is pasted from a paper brings, and the byte-order mark.
static const char *const spaces[] = {" ", "\t", "\f", "\v", "\u00a0", "\ufeff", NULL};
static const char *const minus_signs[] = {"\u2212", "\u2013", NULL};

// The length of the mark that `text` starts with, or 0.
static size_t match(const char *text, const char *const *marks) {
    for (; *marks; marks++)
        if (strncmp(text, *marks, strlen(*marks)) == 0)
            return strlen(*marks);
    return 0;
}

char *spelling_plain(const char *text) {
    char *plain = NEW(char, strlen(text) + 1), *end = plain;
    while (*text) {
        const size_t space = match(text, spaces), minus = match(text, minus_signs);
        if (!space || end == plain || end[-1] != ' ')
            *end++ = (char)(space ? ' ' : minus ? '-' : tolower((unsigned char)*text));
        text += space + minus > 0 ? space + minus : 1;
    }
    return plain;
}

const char *spelling_stray_character(const char *plain, size_t length) {
    for (size_t i = 0; i < length; i++)
        if (!isascii(plain[i]))
            return "a character is not ASCII, such as a typographic quote, dash or space, or the "
                   "text is not in UTF-8; type it again";
    return NULL;
}

char *spelling_trim(char *text) {
    while (match(text, spaces))
        text += match(text, spaces);
    char *end = text;
    for (char *at = text; *at;) {
        size_t blank = match(at, spaces);
        at += blank ? blank : 1;
        if (!blank)
            end = at;
    }
    *end = '\0';
    return text;
}

char *spelling_cut_comment(char *text, bool after_space) {
    char *at = text;
    for (bool spaced = true; *at && !((*at == ';' || *at == '#') && (spaced || !after_space));) {
        size_t blank = match(at, spaces);
        spaced = blank > 0;
        at += blank ? blank : 1;
    }
    *at = '\0';
    return spelling_trim(text);
}

char *spelling_unquote(char *text) {
    const char quote = *text;
    for (char *at = text + 1; *at; *text++ = *at++) {
        if (*at == quote && *++at != quote) {
            *text = '\0';
            return at;
        }
    }
    *text = '\0';
    return NULL;
}

char *spelling_quote(const char *text) {
    bool is_plain = *text;
    for (const char *at = text; *at; at++)
        is_plain = is_plain && (isalnum((unsigned char)*at) || strchr("+-_./,", *at));
    if (is_plain)
        return text_format("%s", text);
    char *content = text_escaped(text, "\"", '"'), *quoted = text_format("\"%s\"", content);
    free(content);
    return quoted;
}
