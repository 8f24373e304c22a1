// What Parameters hold, for this folder alone.
#pragma once

#include "base/memory.h"
#include "parameters/parameters.h"
#include "parameters/value.h"

#include <limits.h>

// Where something was given: a line of the file, or one of these. Faults are listed in this order.
enum { ON_COMMAND_LINE = INT_MAX - 1, NOWHERE = INT_MAX };

#define RETIRED_KEY "system.scheme"

typedef struct {
    const Row *row;
    int number, line;
    Value value;
    bool faulty; // the value was refused, and the default stands in
} Setting;

typedef LIST(Setting) Settings;

typedef struct {
    const Row *first_row;
    int number, line;
} Section;

typedef struct {
    char *text;
    int line;
} Fault;

struct Parameters {
    char *name;
    Value *defaults; // one for each row
    Settings settings;
    Settings inherited; // what the run's earlier jobs had for the keys that were not given
    Settings settled;   // what each "auto" has come to
    int retired_line;   // where RETIRED_KEY was given, or 0
    LIST(Section) sections;
    LIST(Fault) faults;
    int unlisted_faults;
};

Parameters *store_create(const char *name);
void store_fault(Parameters *parameters, int line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

// Notes a lower-case section. False, with a fault, if the table has none such.
bool store_open_section(Parameters *parameters, const char *section, int line);
// Takes a value for a lower-case key of an open section, or notes a fault.
void store_assign(Parameters *parameters, const char *key, const char *text, int line);
// Notes missing sections and required keys.
void store_check_complete(Parameters *parameters);

Setting *store_setting(const Parameters *parameters, const Row *row, int number);
// The user's value, or else the inherited one, or else the default.
const Value *store_value(const Parameters *parameters, const Row *row, int number);
// The same, but for an "auto" what it has come to, if that is known.
const Value *store_settled_value(const Parameters *parameters, const Row *row, int number);
// Whether the user gave the key a valid value other than "auto".
bool store_is_explicit(const Parameters *parameters, const Row *row, int number);
Setting *settings_find(const Settings *settings, const Row *row, int number);
// Takes over the setting's value, in place of any that the list has for its key.
void settings_put(Settings *settings, Setting setting);
// The highest number of the row's section; 1 for a section that has no number.
int store_section_count(const Parameters *parameters, const Row *row);
int store_section_line(const Parameters *parameters, const Row *row, int number);
// The line of the key, or else of its section.
int store_line(const Parameters *parameters, const Row *row, int number);
