#include "input/document.h"

#include <ctype.h>
#include <ini.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "input/text/lines.h"

const char resolved_input_mark[] = "; Resolved by baitball. Running this file repeats the run.\n";

// inih finds the sections and keys. It cuts lines at 200 characters, knows no quotes and is silent
// about empty sections, so values are taken from the whole line, and each heading is followed by
// a made-up key that reveals it.
typedef struct {
    Document *document;
    char *rest; // of the file
    char *line;
    int number;
    bool reveal_heading;
    bool failed;
    Error *error;
} Feed;

static bool read_whole(const char *path, Text *text, Error *error) {
    LineReader *reader = lines_open(path, error);
    bool ok = reader != NULL;
    char *line = NULL;
    while (ok && (ok = lines_next(reader, &line, error)) && line) {
        text_add(text, "%s\n", line);
        ok = text->length <= MAX_DOCUMENT_BYTES ||
             FAIL_INPUT(error, "%s is larger than the limit of %d bytes; is it a scenario?", path,
                        MAX_DOCUMENT_BYTES);
    }
    lines_close(reader);
    return ok;
}

static char *folder_of(const char *path) {
    SCOPED char *copy = copy_string(path);
    const char *folder = dirname(copy);
    char *absolute = realpath(folder, NULL);
    return absolute ? absolute : copy_string(folder);
}

static bool is_comment_or_empty(const char *text) {
    text += strspn(text, " \t");
    return !*text || *text == ';' || *text == '#';
}

// Takes off the quotes in place. A doubled quote stands for one.
static bool unquote(char *value) {
    const char quote = *value;
    const char *from = value + 1;
    for (; *from && (*from != quote || from[1] == quote); from++) {
        from += *from == quote;
        *value++ = *from;
    }
    const bool well_formed = *from && is_comment_or_empty(from + 1);
    *value = '\0';
    return well_formed;
}

// NULL if its quotes do not match. A comment starts at a ; or # that follows a space.
static char *value_in(char *line) {
    char *value = trim(line + strcspn(line, "=:") + 1);
    if (*value == '"' || *value == '\'') {
        return unquote(value) ? value : NULL;
    }
    for (char *at = value; *at; at++) {
        if ((at == value || isspace((unsigned char)at[-1])) && is_comment_or_empty(at)) {
            *at = '\0';
            break;
        }
    }
    return trim(value);
}

static void add_entry(Document *document, const char *section, const char *key, const char *value,
                      int line) {
    SCOPED char *padded = copy_string(section);
    LIST_PUSH(document->entries, (Entry){copy_string(trim(padded)), key ? copy_string(key) : NULL,
                                         copy_string(value), line});
}

static bool accept_line(Feed *feed, const char *section, const char *key) {
    if (*feed->line == '[') {
        add_entry(feed->document, section, NULL, "", feed->number);
        return is_comment_or_empty(strchr(feed->line, ']') + 1) ||
               FAIL_INPUT(feed->error, "text follows [%s]; put it on a line of its own", section);
    }
    if (!*section) {
        return FAIL_INPUT(feed->error,
                          "'%.80s' is in no section; put a heading like [run] above it", key);
    }
    const char *value = value_in(feed->line);
    if (!value) {
        return FAIL_INPUT(feed->error, "%s.%.80s: the quotes do not match; quote the whole value",
                          section, key);
    }
    add_entry(feed->document, section, key, value, feed->number);
    return true;
}

static int on_key(void *context, const char *section, const char *key, const char *value) {
    (void)value;
    Feed *feed = context;
    feed->failed = !accept_line(feed, section, key);
    feed->line = NULL;
    return !feed->failed;
}

// Stops at the first line that inih passed over without calling on_key.
static char *next_line(char *buffer, int size, void *context) {
    Feed *feed = context;
    if (feed->reveal_heading) {
        feed->reveal_heading = false;
        snprintf(buffer, (size_t)size, "heading=\n");
        return buffer;
    }
    while (!feed->line && !feed->failed && feed->rest) {
        char *line = trim(strsep(&feed->rest, "\n"));
        feed->number++;
        if (!is_comment_or_empty(line)) {
            feed->line = line;
            feed->reveal_heading = *line == '[' && strchr(line, ']');
            snprintf(buffer, (size_t)size, "%.*s\n", size - 3, line);
            return buffer;
        }
    }
    return NULL;
}

static bool parse(Document *document, Text *text, Error *error) {
    document->is_resolved =
        strncmp(text_string(text), resolved_input_mark, strlen(resolved_input_mark)) == 0;
    Feed feed = {.document = document, .rest = text->chars, .error = error};
    if (ini_parse_stream(next_line, &feed, on_key, &feed) == 0) {
        return true;
    }
    if (!feed.failed) {
        error_set(error, STATUS_BAD_INPUT,
                  "cannot read '%.80s'; write [section] or key = value, or start a comment with ;",
                  feed.line ? feed.line : "");
    }
    return FAIL_WITHIN(error, "%s:%d: ", document->path, feed.number);
}

bool document_read(Document *document, const Team *team, const char *path, Error *error) {
    *document = (Document){.path = copy_string(path), .folder = folder_of(path)};
    SCOPED Text text = {0};
    bool ok = team_agree(team, !team_is_root(team) || read_whole(path, &text, error), error);
    if (ok) {
        team_broadcast_text(team, &text);
        ok = parse(document, &text, error);
    }
    return ok;
}

bool document_parse(Document *document, const char *path, const char *text, Error *error) {
    *document = (Document){.path = copy_string(path), .folder = folder_of(path)};
    SCOPED Text copy = {0};
    text_add(&copy, "%s", text);
    return parse(document, &copy, error);
}

bool document_override(Document *document, const char *assignment, Error *error) {
    SCOPED char *copy = copy_string(assignment);
    char *value = copy;
    char *name = strsep(&value, "=");
    char *dot = strrchr(name, '.');
    const bool ok = value && dot;
    if (ok) {
        *dot = '\0';
        add_entry(document, name, trim(dot + 1), trim(value), 0);
    }
    return ok || FAIL_INPUT(error, "--set %.200s: write SECTION.KEY=VALUE, such as run.seed=2",
                            assignment);
}

const Entry *document_find(const Document *document, const char *section, const char *key) {
    for (size_t i = document->entries.count; i-- > 0;) {
        const Entry *entry = &document->entries.items[i];
        if (entry->key && strcasecmp(entry->key, key) == 0 &&
            strcasecmp(entry->section, section) == 0) {
            return entry;
        }
    }
    return NULL;
}

bool document_blame(const char *path, const Entry *entry, Error *error) {
    if (entry->key) {
        error_prefix(error, "%.80s.%.80s: ", entry->section, entry->key);
    }
    if (entry->origin.path) {
        return FAIL_WITHIN(error, "%s:%d: ", entry->origin.path, entry->origin.line);
    }
    return entry->line ? FAIL_WITHIN(error, "%s:%d: ", path, entry->line)
                       : FAIL_WITHIN(error, "--set ");
}

void document_release(Document *document) {
    for (size_t i = 0; i < document->entries.count; i++) {
        free(document->entries.items[i].section);
        free(document->entries.items[i].key);
        free(document->entries.items[i].value);
    }
    free(document->entries.items);
    free(document->path);
    free(document->folder);
}
