#include "base/machine.h"

#include "base/memory.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

// Infinity if there is no such file, or it says "max".
static double limit_in(const char *root, const char *group, const char *name) {
    char *path = text_format("%s%s/%s", root, group, name), line[64] = "";
    FILE *file = fopen(path, "r");
    free(path);
    if (!file)
        return INFINITY;
    double limit = fgets(line, sizeof line, file) ? strtod(line, NULL) : 0;
    fclose(file);
    return limit > 0 ? limit : INFINITY;
}

// Batch systems set the limit on some ancestor of the process's own group, in either version.
static double control_group_limit(void) {
    double limit = INFINITY;
    FILE *file = fopen("/proc/self/cgroup", "r");
    char line[4096];
    while (file && fgets(line, sizeof line, file)) {
        char *group = strchr(line, '/');
        if (!group || !(strstr(line, "::") || strstr(line, ":memory:")))
            continue;
        for (char *end = group + strcspn(group, "\n"); end; end = strrchr(group, '/')) {
            *end = '\0';
            limit = fmin(limit, limit_in("/sys/fs/cgroup", group, "memory.max"));
            limit = fmin(limit, limit_in("/sys/fs/cgroup/memory", group, "memory.limit_in_bytes"));
        }
    }
    if (file)
        fclose(file);
    return limit;
}

double machine_bytes_per_rank(MPI_Comm comm) {
    MPI_Comm node;
    int neighbours;
    MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Comm_size(node, &neighbours);
    MPI_Comm_free(&node);
    double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    double bytes = fmin(physical, control_group_limit()) / neighbours;
    MPI_Allreduce(MPI_IN_PLACE, &bytes, 1, MPI_DOUBLE, MPI_MIN, comm);
    return bytes;
}
