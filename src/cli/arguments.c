#include "cli/arguments.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "input/nearest.h"

typedef struct {
    const char *name;
    Option option;
    bool takes_value;
} Spelling;

static const Spelling spellings[] = {
    {"-o", OPTION_OUTPUT, true},
    {"--output", OPTION_OUTPUT, true},
    {"--set", OPTION_SET, true},
    {"--plugin", OPTION_PLUGIN, true},
    {"--overwrite", OPTION_OVERWRITE, false},
    {"--ranks", OPTION_RANKS, true},
    {"--markdown", OPTION_MARKDOWN, false},
    {"--max-walltime", OPTION_WALLTIME, true},
    {"--shard", OPTION_SHARD, true},
    {"--retry", OPTION_RETRY, false},
    {"--tables", OPTION_TABLES, false},
    {"--replicates", OPTION_REPLICATES, true},
    {"--tolerance", OPTION_TOLERANCE, true},
    {"--outcome", OPTION_OUTCOME, true},
    {"--live", OPTION_LIVE, false},
    {"--pace", OPTION_PACE, true},
    {"--port", OPTION_PORT, true},
    {"--format", OPTION_FORMAT, true},
    {"--film", OPTION_FILM, true},
    {"--frames", OPTION_FRAMES, true},
    {"--fps", OPTION_TRACKS, true},
    {"--scale", OPTION_TRACKS, true},
    {"--species", OPTION_TRACKS, true},
    {"--smooth", OPTION_TRACKS, true},
    {"--origin", OPTION_TRACKS, true},
    {"--point", OPTION_TRACKS, true},
    {"--likelihood", OPTION_TRACKS, true},
};

static const Spelling *find_spelling(const char *word, unsigned allowed, Error *error) {
    Nearest nearest = {.typed = word};
    const size_t length = strcspn(word, "=");
    for (const Spelling *known = spellings; known < spellings + COUNT_OF(spellings); known++) {
        if (known->option & allowed) {
            const bool whole = !word[length] || known->takes_value;
            if (whole && strlen(known->name) == length && strncmp(known->name, word, length) == 0) {
                return known;
            }
            nearest_offer(&nearest, known->name);
        }
    }
    if (nearest.best && nearest.distance <= 2) {
        error_set(error, STATUS_BAD_INPUT, "unknown option %.80s; did you mean %s?", word,
                  nearest.best);
    } else {
        error_set(error, STATUS_BAD_INPUT, "unknown option %.80s; see `baitball --help`", word);
    }
    return NULL;
}

// These have values like those of keys, and are read as such.
#define OPTION_KEY(name, field, type) name, offsetof(Arguments, field), type, "", ""
static const Key valued_options[] = {
    {OPTION_KEY("--ranks", ranks, KEY_INTEGER), FROM(1, INT_MAX)},
    {OPTION_KEY("--replicates", replicates, KEY_INTEGER), FROM(1, MAX_REPLICATES)},
    {OPTION_KEY("--tolerance", tolerance, KEY_REAL), ABOVE(0, 1)},
    {OPTION_KEY("--port", watching.port, KEY_INTEGER), FROM(0, UINT16_MAX)},
    {OPTION_KEY("--pace", watching.pace, KEY_REAL), FROM(1e-3, 1e9)},
    {OPTION_KEY("--frames", render.frames, KEY_INTEGER), FROM(0, 1e9)},
    {OPTION_KEY("--outcome", outcome, KEY_CHOICE),
     .choices = (const char *const[]){"plain", "full", NULL}},
    {OPTION_KEY("--fps", reading.frame_rate, KEY_REAL), FROM(MIN_FRAME_RATE, MAX_FRAME_RATE)},
    {OPTION_KEY("--likelihood", reading.likelihood, KEY_REAL), FROM(0, 1)},
    {"--scale", offsetof(Arguments, reading.scale), KEY_REAL, "m", "", FROM(1e-12, 1e9)},
    {"--smooth", offsetof(Arguments, smoothing), KEY_REAL, "s", "", FROM(0, 1e9)},
    {OPTION_KEY("--format", render.format, KEY_CHOICE),
     .choices = (const char *const[]){"png", "pdf", "svg", NULL}},
    {OPTION_KEY("--film", render.film, KEY_CHOICE),
     .choices = (const char *const[]){"auto", "mp4", "gif", "off", NULL}},
};

static bool read_valued(Arguments *arguments, const char *name, const char *value, Error *error) {
    const Key *key = valued_options;
    while (strcmp(key->name, name) != 0) {
        key++;
    }
    return key_parse(key, value, "", arguments, error) || FAIL_WITHIN(error, "%s: ", name);
}

// H:MM:SS, or D-H:MM:SS as Slurm writes it. Shorter forms are refused, since 1:30 has two readings.
static bool read_walltime(const char *value, double *seconds, Error *error) {
    const char *at = value;
    *seconds = 0;
    const struct {
        char end;
        double unit;
    } fields[] = {{'-', 86400}, {':', 3600}, {':', 60}, {'\0', 1}};
    bool ok = true;
    for (size_t i = strchr(value, '-') ? 0 : 1; ok && i < COUNT_OF(fields); i++) {
        const size_t length = strspn(at, fields[i].end ? "0123456789" : "0123456789.");
        char *end = NULL;
        *seconds += fields[i].unit * strtod(at, &end);
        ok = length > 0 && end == at + length && *end == fields[i].end;
        at = end + 1;
    }
    return (ok && *seconds > 0) || FAIL_INPUT(error,
                                              "--max-walltime: '%.80s' is not a time above zero; "
                                              "write H:MM:SS or D-H:MM:SS, such as 1:30:00",
                                              value);
}

// Shard N of N is shard 0, so that they can be counted from 0 or from 1.
static bool read_shard(const char *value, Shard *shard, Error *error) {
    char *slash = NULL;
    char *end = NULL;
    const int64_t index = strtoll(value, &slash, 10);
    shard->count = *slash == '/' && slash != value ? strtoll(slash + 1, &end, 10) : 0;
    if (shard->count < 1 || shard->count > MAX_CASES || *end || index < 0 || index > shard->count) {
        return FAIL_INPUT(
            error, "--shard: '%.80s' is no shard; write I/N, with I from 0 to N - 1 or from 1 to N",
            value);
    }
    shard->index = index % shard->count;
    return true;
}

static bool read_tracks_option(Arguments *arguments, const char *name, const char *value,
                               Error *error) {
    const char **text = strcmp(name, "--species") == 0  ? &arguments->species
                        : strcmp(name, "--origin") == 0 ? &arguments->reading.origin
                        : strcmp(name, "--point") == 0  ? &arguments->reading.point
                                                        : NULL;
    if (text) {
        *text = value;
    }
    return text || read_valued(arguments, name, value, error);
}

static bool apply(Arguments *arguments, const Spelling *spelling, const char *value, Error *error) {
    if (spelling->takes_value && !*value) {
        return FAIL_INPUT(error, "%s needs a value; see `baitball --help`", spelling->name);
    }
    arguments->given |= spelling->option;
    switch (spelling->option) {
    case OPTION_OUTPUT:
        arguments->output = value;
        break;
    case OPTION_SET:
        LIST_PUSH(arguments->overrides, value);
        break;
    case OPTION_PLUGIN:
        LIST_PUSH(arguments->plugins, value);
        break;
    case OPTION_OVERWRITE:
        arguments->overwrite = true;
        break;
    case OPTION_MARKDOWN:
        arguments->markdown = true;
        break;
    case OPTION_RETRY:
        arguments->sweep.retry = true;
        break;
    case OPTION_TABLES:
        arguments->sweep.tables_only = true;
        break;
    case OPTION_LIVE:
        arguments->live = true;
        break;
    case OPTION_TRACKS:
        return read_tracks_option(arguments, spelling->name, value, error);
    case OPTION_SHARD:
        return read_shard(value, &arguments->sweep.shard, error);
    case OPTION_WALLTIME:
        return read_walltime(value, &arguments->walltime, error);
    default:
        return read_valued(arguments, spelling->name, value, error);
    }
    return true;
}

// Advances `words` past the option's value, if that is a word of its own.
static bool read_option(Arguments *arguments, char ***words, unsigned allowed, Error *error) {
    const char *word = **words;
    const Spelling *spelling = find_spelling(word, allowed, error);
    if (!spelling) {
        return false;
    }
    const char *equals = strchr(word, '=');
    const char *value = equals ? equals + 1 : "";
    const char *next = (*words)[1];
    if (spelling->takes_value && !equals && next && strncmp(next, "--", 2) != 0) {
        value = *++*words;
    }
    return apply(arguments, spelling, value, error);
}

bool arguments_parse(Arguments *arguments, char **words, unsigned allowed, Error *error) {
    for (; *words; words++) {
        const char *word = *words;
        if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0) {
            arguments->help = true;
        } else if (word[0] == '-' && word[1]) {
            if (!read_option(arguments, &words, allowed, error)) {
                return false;
            }
        } else if (allowed & OPTION_TRACKS) {
            LIST_PUSH(arguments->files, word);
        } else if (arguments->operand && !arguments->second_operand &&
                   allowed & OPTION_SECOND_OPERAND) {
            arguments->second_operand = word;
        } else if (arguments->operand) {
            return FAIL_INPUT(error, "unexpected '%.200s'; quote any value that has spaces", word);
        } else {
            arguments->operand = word;
        }
    }
    return true;
}
