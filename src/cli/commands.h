// The subcommands. All are collective, and only rank 0 prints.
#pragma once

#include "cli/arguments.h"
#include "parallel/team.h"

bool command_run(const Team *team, const Arguments *arguments, Error *error);
bool command_resume(const Team *team, const Arguments *arguments, Error *error);
bool command_sweep(const Team *team, const Arguments *arguments, Error *error);
bool command_rerun(const Team *team, const Arguments *arguments, Error *error);
bool command_status(const Team *team, const Arguments *arguments, Error *error);
bool command_check(const Team *team, const Arguments *arguments, Error *error);
bool command_keys(const Team *team, const Arguments *arguments, Error *error);
bool command_stability(const Team *team, const Arguments *arguments, Error *error);
