// What this program was built from and with.
#pragma once

typedef struct {
    const char *name, *version;
} Library;

typedef struct {
    const char *version;
    const char *commit; // ends in "-dirty" if sources were changed; "unknown" in a plain copy
    const char *compiler, *flags;
    const Library *libraries;
    int library_count;
} BuildInfo;

// Static; needs no running MPI.
const BuildInfo *build_info(void);
