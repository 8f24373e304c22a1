// The keys that a scan varies, and their values. Nothing here is collective.
#pragma once

#include "campaign/member.h"

typedef struct {
    char *key;
    Texts values; // as typed
} Variation;
typedef LIST(Variation) Variations;

// From "section.key=a,b,c". False with an error raised; release them in either case.
bool variations_read(Variations *variations, int count, char *const *texts);
void variations_release(Variations *variations);

// The number of combinations, which may be beyond any integer.
double variations_count(const Variations *variations);
// The overrides of one of them. The last key changes fastest.
Texts variations_settings(const Variations *variations, int combination);

// The key of "section.key=value", in lower case. Release with free.
char *setting_key(const char *setting);
// The key's value in one spelling, so that 0.5, 5e-1 and 1/2 are equal. Release with free.
char *parameter_spelling(const Parameters *parameters, const char *key);
