// A run's parameters. Keys are written "section.key", as in "puncture2.mass"; the rows in table/
// give each its type, default, range and meaning. Reading a key that has no row is a bug.
// Only parameters_read is collective.
#pragma once

#include <mpi.h>
#include <stdbool.h>

typedef struct Parameters Parameters;

// Collective. Overrides are "section.key=value". NULL, with an error raised on every rank, if the
// file cannot be read. Faults in its content are collected for parameters_accepted, and the keys
// concerned keep their defaults.
Parameters *parameters_read(MPI_Comm comm, const char *path, int count, char *const *overrides);
// The same from text in memory; `name` stands for the file in messages.
Parameters *parameters_parse(const char *text, const char *name, int count, char *const *overrides);
// May be given NULL.
void parameters_destroy(Parameters *parameters);
// As if "key=value" had been the last override. Strings got from that key before are void.
void parameters_override(Parameters *parameters, const char *key, const char *value);
void parameters_override_number(Parameters *parameters, const char *key, double number);
// The file's path, or the name that stands for it.
const char *parameters_name(const Parameters *parameters);

// Notes a fault, which is reported as "FILE:LINE: key = value: message".
void parameters_reject(Parameters *parameters, const char *key, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
// False if faults were noted; then one error that lists them all is raised.
bool parameters_accepted(const Parameters *parameters);

// Whether the user gave a valid value other than the default.
bool parameter_given(const Parameters *parameters, const char *key);
// The keys of which that holds, between spaces, or NULL. Release with free.
char *parameters_given_keys(const Parameters *parameters);
// Whether the user, or the record of the run's earlier jobs, states a value; it may be the default.
bool parameter_stated(const Parameters *parameters, const char *key);
bool parameter_on_command_line(const Parameters *parameters, const char *key);

// For a key that may be "auto": the user's value, or else that of the run's earlier jobs, or else
// `automatic`.
double parameter_real_or(const Parameters *parameters, const char *key, double automatic);
// The same, while a run is set up: `automatic` goes into the record, and parameter_real gives it.
double parameters_settle(Parameters *parameters, const char *key, double automatic);
void parameters_settle_vector(Parameters *parameters, const char *key, double vector[3]);
const char *parameters_settle_text(Parameters *parameters, const char *key, const char *automatic);

double parameter_real(const Parameters *parameters, const char *key);
int parameter_integer(const Parameters *parameters, const char *key);
bool parameter_flag(const Parameters *parameters, const char *key);
void parameter_vector(const Parameters *parameters, const char *key, double vector[3]);
// Free text as given, or a choice as the table spells it. The parameters keep the string.
const char *parameter_text(const Parameters *parameters, const char *key);
bool parameter_is(const Parameters *parameters, const char *key, const char *choice);
// How many numbered sections there are, such as [puncture1], [puncture2] for "puncture".
int parameters_count(const Parameters *parameters, const char *section);

// Rejects a key that an earlier release had, unless a stored run goes on with it.
void parameters_reject_retired(Parameters *parameters);
