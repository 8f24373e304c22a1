// The ways in which editors and word processors spell the same text. All text is UTF-8.
#pragma once

#include <stdbool.h>

// Lower case, with ASCII for typographic spaces and dashes. Release with free.
char *spelling_plain(const char *text);

// Cuts spaces of any kind from both ends, in place. Returns the new start.
char *spelling_trim(char *text);

// Cuts off a comment, in place. With `after_space`, a mark that follows no space is text.
void spelling_cut_comment(char *text, bool after_space);

bool spelling_is_quoted(const char *text);
// Replaces a quoted start of `text` by its content, in which a doubled quote stands for one.
// Returns what follows the closing quote, or NULL if there is none.
char *spelling_unquote(char *text);
// In quotes, unless it reads the same without. Release with free.
char *spelling_quote(const char *text);
