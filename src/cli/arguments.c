// getopt_long would take the next option for a missing value, and could not suggest a spelling.
#include "cli/arguments.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "input/nearest.h"

// An option's value is read like a key's. A switch takes none, and a word is kept as it was typed.
typedef struct {
    Option option;
    Key key;
} Spelling;

#define INTO(field, type) offsetof(Arguments, field), type, "", ""
static const Spelling spellings[] = {
    {OPTION_OUTPUT, {"-o", INTO(output, KEY_WORD)}},
    {OPTION_OUTPUT, {"--output", INTO(output, KEY_WORD)}},
    {OPTION_SET, {"--set", INTO(overrides, KEY_WORD)}},
    {OPTION_PLUGIN, {"--plugin", INTO(plugins, KEY_WORD)}},
    {OPTION_OVERWRITE, {"--overwrite", INTO(overwrite, KEY_SWITCH)}},
    {OPTION_RANKS, {"--ranks", INTO(ranks, KEY_INTEGER), FROM(1, INT_MAX)}},
    {OPTION_MARKDOWN, {"--markdown", INTO(markdown, KEY_SWITCH)}},
    {OPTION_WALLTIME, {"--max-walltime", INTO(walltime, KEY_WORD)}},
    {OPTION_SHARD, {"--shard", INTO(sweep.shard, KEY_WORD)}},
    {OPTION_RETRY, {"--retry", INTO(sweep.retry, KEY_SWITCH)}},
    {OPTION_TABLES, {"--tables", INTO(sweep.tables_only, KEY_SWITCH)}},
    {OPTION_REPLICATES, {"--replicates", INTO(replicates, KEY_INTEGER), FROM(1, MAX_REPLICATES)}},
    {OPTION_TOLERANCE, {"--tolerance", INTO(tolerance, KEY_REAL), ABOVE(0, 1)}},
    {OPTION_OUTCOME, {"--outcome", INTO(outcome, KEY_CHOICE), CHOICES("plain", "full")}},
    {OPTION_LIVE, {"--live", INTO(live, KEY_SWITCH)}},
    {OPTION_PACE, {"--pace", INTO(watching.pace, KEY_REAL), FROM(1e-3, 1e9)}},
    {OPTION_PORT, {"--port", INTO(watching.port, KEY_INTEGER), FROM(0, UINT16_MAX)}},
    {OPTION_FORMAT, {"--format", INTO(render.format, KEY_CHOICE), CHOICES("png", "pdf", "svg")}},
    {OPTION_FILM, {"--film", INTO(render.film, KEY_CHOICE), CHOICES("auto", "mp4", "gif", "off")}},
    {OPTION_FRAMES, {"--frames", INTO(render.frames, KEY_INTEGER), FROM(0, 1e9)}},
    {OPTION_TRACKS,
     {"--fps", INTO(reading.frame_rate, KEY_REAL), FROM(MIN_FRAME_RATE, MAX_FRAME_RATE)}},
    {OPTION_TRACKS,
     {"--scale", offsetof(Arguments, reading.scale), KEY_REAL, "m", "", FROM(1e-12, 1e9)}},
    {OPTION_TRACKS, {"--species", INTO(species, KEY_WORD)}},
    {OPTION_TRACKS, {"--smooth", offsetof(Arguments, smoothing), KEY_REAL, "s", "", FROM(0, 1e9)}},
    {OPTION_TRACKS, {"--origin", INTO(reading.origin, KEY_WORD)}},
    {OPTION_TRACKS, {"--point", INTO(reading.point, KEY_WORD)}},
    {OPTION_TRACKS, {"--likelihood", INTO(reading.likelihood, KEY_REAL), FROM(0, 1)}},
};

static const Spelling *find_spelling(const char *word, unsigned allowed, Error *error) {
    Nearest nearest = {.typed = word};
    const size_t length = strcspn(word, "=");
    for (const Spelling *known = spellings; known < spellings + COUNT_OF(spellings); known++) {
        if (known->option & allowed) {
            const bool whole = !word[length] || known->key.type != KEY_SWITCH;
            if (whole && strlen(known->key.name) == length &&
                strncmp(known->key.name, word, length) == 0) {
                return known;
            }
            nearest_offer(&nearest, known->key.name);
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

static bool apply(Arguments *arguments, const Spelling *spelling, const char *value, Error *error) {
    const Key *key = &spelling->key;
    void *field = (char *)arguments + key->offset;
    arguments->given |= spelling->option;
    if (key->type == KEY_SWITCH) {
        *(bool *)field = true;
    } else if (!*value) {
        return FAIL_INPUT(error, "%s needs a value; see `baitball --help`", key->name);
    } else if (spelling->option == OPTION_SHARD) {
        return read_shard(value, field, error);
    } else if (spelling->option == OPTION_WALLTIME) {
        return read_walltime(value, field, error);
    } else if (spelling->option & (OPTION_SET | OPTION_PLUGIN)) {
        LIST_PUSH(*(Words *)field, value);
    } else if (key->type == KEY_WORD) {
        *(const char **)field = value;
    } else {
        return key_parse(key, value, "", arguments, error) || FAIL_WITHIN(error, "%s: ", key->name);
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
    if (spelling->key.type != KEY_SWITCH && !equals && next && strncmp(next, "--", 2) != 0) {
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
