// The subcommands. All are collective, and only rank 0 prints.
#pragma once

#include "cli/arguments.h"
#include "parallel/team.h"

typedef bool Perform(const Team *team, const Arguments *arguments, Error *error);

Perform command_run, command_resume, command_sweep, command_rerun, command_status, command_check,
    command_keys, command_stability, command_render, command_view;

bool names_folder(const Arguments *arguments, Error *error);
