#include "base/machine.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/text.h"

// Infinite if the file is missing or says "max".
static double limit_in_file(const char *path) {
    char line[64] = "";
    FILE *file = fopen(path, "r");
    if (!file) {
        return HUGE_VAL;
    }
    const double bytes = fgets(line, sizeof line, file) ? strtod(line, NULL) : 0;
    fclose(file);
    return bytes > 0 ? bytes : HUGE_VAL;
}

// The memory limit of a control group is the lowest among it and its ancestors.
static double limit_of_group(const char *root, char *group, const char *file) {
    double limit = HUGE_VAL;
    for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
        *end = '\0';
        SCOPED char *path = format_string("%s%s/%s", root, group, file);
        limit = fmin(limit, limit_in_file(path));
    }
    return limit;
}

static double control_group_limit(void) {
    FILE *groups = fopen("/proc/self/cgroup", "r");
    if (!groups) {
        return HUGE_VAL;
    }
    double limit = HUGE_VAL;
    char line[4096];
    while (fgets(line, sizeof line, groups)) {
        char *version_1 = strstr(line, ":memory:");
        if (version_1) {
            limit = fmin(limit, limit_of_group("/sys/fs/cgroup/memory", trim(version_1 + 8),
                                               "memory.limit_in_bytes"));
        } else if (strncmp(line, "0::", 3) == 0) {
            limit = fmin(limit, limit_of_group("/sys/fs/cgroup", trim(line + 3), "memory.max"));
        }
    }
    fclose(groups);
    return limit;
}

double machine_memory(void) {
    return fmin((double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE),
                control_group_limit());
}

static double resource_limit(int resource) {
    struct rlimit limit;
    const bool limited =
        getrlimit((unsigned)resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
    return limited ? (double)limit.rlim_cur : HUGE_VAL;
}

double process_memory_limit(void) {
    return fmin(resource_limit(RLIMIT_AS), resource_limit(RLIMIT_DATA));
}

double process_peak_memory(void) {
    struct rusage usage;
    return getrusage(RUSAGE_SELF, &usage) == 0 ? 1024.0 * (double)usage.ru_maxrss : 0;
}
