// The ways in which users spell the same text.
#pragma once

#include <stdbool.h>
#include <stddef.h>

// Lower case, with one space for each run of them, and a hyphen for a minus. Release with free.
char *spelling_plain(const char *text);
// What to tell the user if that has left more than ASCII in the first `length` bytes; or NULL.
const char *spelling_stray_character(const char *plain, size_t length);

// Cuts spaces from both ends, in place. Returns the new start.
char *spelling_trim(char *text);
// The same after cutting off a comment. With `after_space`, a mark that follows no space is text.
char *spelling_cut_comment(char *text, bool after_space);

// Replaces the quoted start of `text` by its content, in which a doubled quote stands for one.
// Returns what follows the closing quote, or NULL if there is none.
char *spelling_unquote(char *text);
// In quotes, unless it reads the same without. Release with free.
char *spelling_quote(const char *text);
