#include "run/stop.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/text.h"

#define RETIRED_FILE ".stopped"

static bool look_at(const char *folder, struct stat *status) {
    SCOPED char *path = format_string("%s/" STOP_FILE, folder);
    return stat(path, status) == 0;
}

bool stop_file_exists(const char *folder) {
    return look_at(folder, &(struct stat){0});
}

void stop_file_retire(const char *folder) {
    SCOPED char *path = format_string("%s/" STOP_FILE, folder);
    SCOPED char *retired = format_string("%s/" RETIRED_FILE, folder);
    if (rename(path, retired) != 0) {
        unlink(path);
    }
}

bool stop_file_is_old(const char *folder) {
    const char *submitted = getenv("BAITBALL_SUBMITTED");
    struct stat status;
    return look_at(folder, &status) && (submitted ? status.st_mtime < strtoll(submitted, NULL, 10)
                                                  : !getenv("SLURM_RESTART_COUNT"));
}

void stop_file_forget(const char *folder) {
    SCOPED char *retired = format_string("%s/" RETIRED_FILE, folder);
    unlink(retired);
}
