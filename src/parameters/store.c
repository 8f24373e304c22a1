#include "parameters/store.h"

#include "base/error.h"
#include "parameters/suggest.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

// Together these fit an error's message.
enum { MAX_FAULTS = 100, FAULT_LENGTH = 1024, REPORT_LENGTH = 15000 };

Parameters *store_create(const char *name) {
    Parameters *parameters = NEW(Parameters, 1);
    parameters->name = text_format("%s", name);
    parameters->defaults = NEW(Value, table_row_count);
    for (int r = 0; r < table_row_count; r++)
        parameters->defaults[r] = value_default(&table_rows[r]);
    return parameters;
}

Setting *settings_find(const Settings *settings, const Row *row, int number) {
    for (int s = 0; s < settings->count; s++)
        if (settings->at[s].row == row && settings->at[s].number == number)
            return &settings->at[s];
    return NULL;
}

void settings_put(Settings *settings, Setting setting) {
    Setting *before = settings_find(settings, setting.row, setting.number);
    if (before) {
        value_release(&before->value);
        *before = setting;
    } else {
        LIST_PUSH(*settings, setting);
    }
}

static void settings_release(Settings *settings) {
    for (int s = 0; s < settings->count; s++)
        value_release(&settings->at[s].value);
    free(settings->at);
}

void parameters_destroy(Parameters *parameters) {
    if (!parameters)
        return;
    for (int r = 0; r < table_row_count; r++)
        value_release(&parameters->defaults[r]);
    settings_release(&parameters->settings);
    settings_release(&parameters->inherited);
    settings_release(&parameters->settled);
    for (int f = 0; f < parameters->faults.count; f++)
        free(parameters->faults.at[f].text);
    free(parameters->faults.at);
    free(parameters->sections.at);
    free(parameters->defaults);
    free(parameters->name);
    free(parameters);
}

static char *located(const Parameters *parameters, int line, const char *cause) {
    char *text = line == NOWHERE ? text_format("%s: %s", parameters->name, cause)
                 : line == ON_COMMAND_LINE
                     ? text_format("command line: %s", cause)
                     : text_format("%s:%d: %s", parameters->name, line, cause);
    // A file's control characters must not reach the terminal.
    for (char *at = text; *at; at++)
        if ((unsigned char)*at < ' ' || *at == '\x7f')
            *at = *at == '\t' ? ' ' : '?';
    return text;
}

void store_fault(Parameters *parameters, int line, const char *format, ...) {
    if (parameters->faults.count == MAX_FAULTS) {
        parameters->unlisted_faults++;
        return;
    }
    char cause[FAULT_LENGTH];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    Fault fault = {located(parameters, line, cause), line};
    for (int f = 0; f < parameters->faults.count; f++)
        if (strcmp(parameters->faults.at[f].text, fault.text) == 0) {
            free(fault.text);
            return;
        }
    LIST_PUSH(parameters->faults, fault);
    Fault *faults = parameters->faults.at;
    for (int f = parameters->faults.count - 1; f > 0 && faults[f - 1].line > line; f--) {
        faults[f] = faults[f - 1];
        faults[f - 1] = fault;
    }
}

bool parameters_accepted(const Parameters *parameters) {
    int count = parameters->faults.count, total = count + parameters->unlisted_faults;
    if (count == 0)
        return true;
    if (total == 1)
        return error_raise(EXIT_BAD_INPUT, "%s", parameters->faults.at[0].text);
    char report[REPORT_LENGTH] = "";
    size_t length = 0;
    int listed = 0;
    for (; listed < count; listed++) {
        const char *text = parameters->faults.at[listed].text;
        if (length + strlen(text) + 2 > sizeof report)
            break;
        length += (size_t)snprintf(report + length, sizeof report - length, "\n%s", text);
    }
    if (listed < total)
        return error_raise(EXIT_BAD_INPUT, "%d faults in the parameters:%s\nand %d more", total,
                           report, total - listed);
    return error_raise(EXIT_BAD_INPUT, "%d faults in the parameters:%s", total, report);
}

static const Section *find_section(const Parameters *parameters, const Row *row, int number) {
    for (int s = 0; s < parameters->sections.count; s++) {
        const Section *section = &parameters->sections.at[s];
        if (section->number == number && rows_share_section(section->first_row, row))
            return section;
    }
    return NULL;
}

bool store_open_section(Parameters *parameters, const char *section, int line) {
    int number = 0;
    const Row *row = table_find_section(section, &number);
    if (!row) {
        char *advice = suggest_section(section);
        store_fault(parameters, line, "unknown section [%.60s]%s", section, advice);
        free(advice);
        return false;
    }
    if (number < 1 || number > MAX_SECTION_NUMBER) {
        store_fault(parameters, line, "[%.60s]: sections are numbered from 1 to at most %d",
                    section, MAX_SECTION_NUMBER);
        return false;
    }
    if (!find_section(parameters, row, number))
        LIST_PUSH(parameters->sections, (Section){row, number, line});
    return true;
}

static void reject_unknown_key(Parameters *parameters, const char *key, int line) {
    const char *name = strchr(key, '.') + 1;
    char *section = text_format("%.*s", (int)(name - 1 - key), key);
    char *advice = suggest_key(section, name);
    store_fault(parameters, line, "unknown key %.60s in [%s]%s", name, section, advice);
    free(advice);
    free(section);
}

void store_assign(Parameters *parameters, const char *key, const char *text, int line) {
    Setting setting = {.line = line};
    setting.row = table_find(key, &setting.number);
    if (!setting.row) {
        if (strcmp(key, RETIRED_KEY) == 0)
            parameters->retired_line = line;
        else
            reject_unknown_key(parameters, key, line);
        return;
    }
    Setting *before = store_setting(parameters, setting.row, setting.number);
    // On the command line the last one wins, so that a script can add to a user's overrides.
    if (before && line != ON_COMMAND_LINE) {
        store_fault(parameters, line, "%s is given twice, first on line %d; keep one", key,
                    before->line);
        return;
    }
    char *cause = value_parse(setting.row, text, &setting.value);
    if (cause)
        store_fault(parameters, line, "%s = %.60s: %s", key, text, cause);
    setting.faulty = cause != NULL;
    free(cause);
    settings_put(&parameters->settings, setting);
}

static void check_row_complete(Parameters *parameters, const Row *row) {
    int count = store_section_count(parameters, row);
    for (int number = 1; number <= count; number++) {
        char *section = row_section(row, number);
        if (row_is_numbered(row) && !find_section(parameters, row, number)) {
            if (row_opens_section(row) &&
                (number == 1 || find_section(parameters, row, number - 1)))
                store_fault(parameters, store_section_line(parameters, row, count),
                            "there is no [%s]; number the sections from 1, without gaps", section);
        } else if (!row->fallback && !store_setting(parameters, row, number)) {
            store_fault(parameters, store_line(parameters, row, number),
                        "%s.%s is missing, and has no default; give %s in [%s]", section,
                        row_name(row), row_name(row), section);
        }
        free(section);
    }
}

void store_check_complete(Parameters *parameters) {
    for (int r = 0; r < table_row_count; r++)
        check_row_complete(parameters, &table_rows[r]);
}

Setting *store_setting(const Parameters *parameters, const Row *row, int number) {
    return settings_find(&parameters->settings, row, number);
}

static bool is_automatic(const Row *row, const Value *value) {
    return value->automatic || (row->type == ROW_CHOICE && strcmp(value->text, "auto") == 0);
}

bool store_is_explicit(const Parameters *parameters, const Row *row, int number) {
    const Setting *setting = store_setting(parameters, row, number);
    return setting && !setting->faulty && !is_automatic(row, &setting->value);
}

const Value *store_value(const Parameters *parameters, const Row *row, int number) {
    const Setting *setting = store_setting(parameters, row, number);
    const Setting *inherited = settings_find(&parameters->inherited, row, number);
    if (inherited && !store_is_explicit(parameters, row, number))
        return &inherited->value;
    return setting && !setting->faulty ? &setting->value : &parameters->defaults[row - table_rows];
}

const Value *store_settled_value(const Parameters *parameters, const Row *row, int number) {
    const Value *value = store_value(parameters, row, number);
    const Setting *settled = settings_find(&parameters->settled, row, number);
    return settled && is_automatic(row, value) ? &settled->value : value;
}

int store_section_count(const Parameters *parameters, const Row *row) {
    int count = !row_is_numbered(row);
    for (int s = 0; s < parameters->sections.count; s++) {
        const Section *section = &parameters->sections.at[s];
        if (rows_share_section(section->first_row, row) && section->number > count)
            count = section->number;
    }
    return count;
}

int store_section_line(const Parameters *parameters, const Row *row, int number) {
    const Section *section = find_section(parameters, row, number);
    return section ? section->line : NOWHERE;
}

int store_line(const Parameters *parameters, const Row *row, int number) {
    const Setting *setting = store_setting(parameters, row, number);
    return setting ? setting->line : store_section_line(parameters, row, number);
}
