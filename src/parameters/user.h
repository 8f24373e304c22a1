// What a user's own program adds to the table, before any file is read.
#pragma once

#include "parameters/parameters.h"

// False, with an error raised that names the function `caller`, unless the name is well formed.
bool user_name_accepted(const char *caller, const char *name);

// Lets a CHOICE key take one more word.
void user_add_choice(const char *key, const char *choice);

// Copies the keys of [user] to the variables that they were added with.
void user_parameters_publish(const Parameters *parameters);
