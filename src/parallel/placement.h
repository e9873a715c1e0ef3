// Where the threads of a job have been put.
#pragma once

#include <stdio.h>

#include "parallel/team.h"

// Collective. Warns on `messages`, unless that is NULL, if threads or ranks are sharing cores.
void placement_warn(const Team *team, FILE *messages);
