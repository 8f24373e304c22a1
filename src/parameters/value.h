// One key's value, from and to the text that a user writes.
#pragma once

#include "parameters/table.h"

typedef struct {
    double numbers[3];
    char *text;     // free text, or a choice as the table spells it
    bool automatic; // "auto", for a row that has it as its default
} Value;

// NULL on success. Otherwise the cause, to be released with free, and the value is left empty.
char *value_parse(const Row *row, const char *text, Value *value);
// The row's default; for a required key a stand-in within its range.
Value value_default(const Row *row);
// Text that parses to exactly this value, quoted if it needs to be. Release with free.
char *value_format(const Row *row, const Value *value);
bool value_equal(const Value *a, const Value *b);
void value_release(Value *value);
