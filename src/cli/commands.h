// The commands. Each is collective over MPI_COMM_WORLD and gets the arguments after its own name.
// False means that an error was raised on every rank; main prints it and exits with its code.
#pragma once

#include <stdbool.h>

bool command_run(int count, char **arguments);
bool command_check(int count, char **arguments);
bool command_scan(int count, char **arguments);
bool command_converge(int count, char **arguments);
bool command_reduce_eccentricity(int count, char **arguments);
bool command_bench(int count, char **arguments);
bool command_orbit(int count, char **arguments);
bool command_parameters(int count, char **arguments);
