// The command line, after the subcommand.
#pragma once

#include <stdint.h>

#include "base/error.h"
#include "base/memory.h"
#include "run/stop.h"

// A bit each, so that a subcommand can list those that it takes.
typedef enum {
    OPTION_OUTPUT = 1 << 0,
    OPTION_SET = 1 << 1,
    OPTION_OVERWRITE = 1 << 2,
    OPTION_RANKS = 1 << 3,
    OPTION_MARKDOWN = 1 << 4,
    OPTION_WALLTIME = 1 << 5,
} Option;

// Its strings point into argv. Zero-initialise; free `overrides.items`.
typedef struct {
    const char *operand;
    const char *output;
    LIST(const char *) overrides;
    int64_t ranks;   // 0 if not given
    double walltime; // seconds; 0 if not given
    Limits limits;   // set by main
    bool overwrite, markdown, help;
} Arguments;

bool arguments_parse(Arguments *arguments, char **words, unsigned allowed, Error *error);
