// The command `import`. Under a launcher, rank 0 does the work alone.
#include "models/import/import.h"

#include <stdio.h>

#include "cli/commands.h"
#include "cli/python.h"
#include "run/progress.h"

static bool import_alone(const Team *alone, const Arguments *arguments, Error *error) {
    const ImportRequest request = {arguments->files.items,
                                   arguments->files.count,
                                   arguments->reading,
                                   arguments->smoothing,
                                   arguments->overrides.items,
                                   arguments->overrides.count,
                                   arguments->output,
                                   arguments->overwrite,
                                   arguments->outcome == OUTCOME_PLAIN,
                                   python_call};
    SCOPED Text report = {0};
    SCOPED Text warnings = {0};
    const bool ok = import_tracks(&request, alone, &report, &warnings, error);
    print_warnings(stderr, text_string(&warnings));
    fputs(text_string(&report), stdout);
    return ok;
}

bool command_import(const Team *team, const Arguments *arguments, Error *error) {
    if (arguments->files.count == 0) {
        return FAIL_INPUT(error, "no tracks are named; write: baitball import FILE... -o DIR");
    }
    return on_rank_0(team, arguments, import_alone, error);
}
