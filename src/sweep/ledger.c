#include "sweep/ledger.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "store/files.h"

enum { OFFSET_BITS = 44, MOST_OPEN_FILES = 200 };

static double *unknowns(size_t count) {
    double *values = reallocate(NULL, count, sizeof *values);
    for (size_t i = 0; i < count; i++) {
        values[i] = (double)NAN;
    }
    return values;
}

Ledger ledger_new(const Plan *plan, const Numbering *numbering, const char *sweep_folder,
                  bool with_places) {
    const size_t cases = (size_t)numbering_cases(numbering);
    const size_t watched = plan->criteria[FOR_GOAL].count + plan->criteria[FOR_MAP].count;
    const size_t points = plan_searches(plan) ? (size_t)numbering_size(numbering).points : 0;
    return (Ledger){plan,
                    numbering,
                    format_string("%s/" RECORD_FOLDER, sweep_folder),
                    (int64_t)cases,
                    allocate(cases, sizeof(uint8_t)),
                    allocate(cases, sizeof(int8_t)),
                    .tallies[CASE_PENDING] = (int64_t)cases,
                    .watched_count = watched,
                    .watched = unknowns(cases * watched),
                    .coordinates = unknowns(points * plan->axis_count),
                    .places = with_places ? allocate(cases, sizeof(uint64_t)) : NULL};
}

void ledger_release(Ledger *ledger) {
    for (size_t i = 0; i < ledger->columns.count; i++) {
        free(ledger->columns.items[i].names);
        free(ledger->columns.items[i].watched);
    }
    for (size_t i = 0; i < ledger->files.count; i++) {
        free(ledger->files.items[i].path);
    }
    free(ledger->columns.items);
    free(ledger->files.items);
    free(ledger->folder);
    free(ledger->endings);
    free(ledger->risks);
    free(ledger->watched);
    free(ledger->coordinates);
    free(ledger->places);
}

static Columns *find_columns(const Ledger *ledger, int64_t checksum) {
    for (size_t i = 0; i < ledger->columns.count; i++) {
        if (ledger->columns.items[i].checksum == checksum) {
            return &ledger->columns.items[i];
        }
    }
    return NULL;
}

const Columns *ledger_columns(const Ledger *ledger, int64_t checksum) {
    return find_columns(ledger, checksum);
}

static const char *watched_name(const Ledger *ledger, size_t index) {
    const Criteria *goals = &ledger->plan->criteria[FOR_GOAL];
    return (index < goals->count ? goals->items[index]
                                 : ledger->plan->criteria[FOR_MAP].items[index - goals->count])
        .entry->key;
}

static void add_columns(Ledger *ledger, const Record *record) {
    const Columns columns = {record->number, copy_string(record->names), INT64_MAX,
                             allocate(ledger->watched_count, sizeof(int))};
    for (size_t i = 0; i < ledger->watched_count; i++) {
        columns.watched[i] = index_in_list(record->names, watched_name(ledger, i));
    }
    LIST_PUSH(ledger->columns, columns);
}

static void take_results(Ledger *ledger, const Record *record, Columns *columns) {
    columns->first_case =
        record->number < columns->first_case ? record->number : columns->first_case;
    double *values = ledger->watched + (size_t)record->number * ledger->watched_count;
    for (size_t i = 0; i < ledger->watched_count; i++) {
        const char *result = item_of_list(record->results, columns->watched[i]);
        values[i] = result ? strtod(result, NULL) : (double)NAN;
        if (strcmp(watched_name(ledger, i), TIME_RESULT) == 0) {
            values[i] = record->time;
        }
    }
}

// Returns whether the record now stands for its case. One whose columns are lost is run again.
static bool take_end(Ledger *ledger, const Record *record) {
    uint8_t *ending = &ledger->endings[record->number];
    Columns *columns = find_columns(ledger, record->columns);
    if (record->ending <= *ending || (record->ending == CASE_FINISHED && !columns)) {
        return false;
    }
    ledger->tallies[*ending]--;
    *ending = (uint8_t)record->ending;
    ledger->tallies[*ending]++;
    ledger->seconds += record->seconds;
    if (record->ending == CASE_FINISHED) {
        take_results(ledger, record, columns);
    }
    const size_t axes = plan_searches(ledger->plan) ? ledger->plan->axis_count : 0;
    const char *next = record->coordinates;
    for (size_t i = 0; i < axes && next; i++, next = item_of_list(next, 1)) {
        ledger->coordinates[(size_t)case_of_number(ledger->numbering, record->number).point * axes +
                            i] = strtod(next, NULL);
    }
    return true;
}

// Another job may have added cases that this one does not know of.
static bool take(Ledger *ledger, const Record *record) {
    if (record->kind == RECORD_COLUMNS && !find_columns(ledger, record->number)) {
        add_columns(ledger, record);
    }
    if (record->kind < RECORD_RISK || record->number >= ledger->cases) {
        return false;
    }
    int8_t *risk = &ledger->risks[record->number];
    *risk = (int8_t)clamp((double)*risk + (double)record->risk, INT8_MIN, INT8_MAX);
    return record->kind == RECORD_END && take_end(ledger, record);
}

void ledger_take(Ledger *ledger, const Record *record) {
    take(ledger, record);
}

// A last line with no ending may still be being written, so it is left for the next time.
static bool read_file(Ledger *ledger, size_t index, Error *error) {
    RecordFile *file = &ledger->files.items[index];
    FILE *stream = fopen(file->path, "r");
    bool ok = (stream && fseeko(stream, file->read, SEEK_SET) == 0) ||
              FAIL_INPUT(error, "cannot read %s: %s", file->path, strerror(errno));
    char *line = NULL;
    size_t capacity = 0;
    for (ssize_t length = 0;
         ok && (length = getline(&line, &capacity, stream)) > 0 && line[length - 1] == '\n';
         file->read += length) {
        Record record;
        line[length - 1] = '\0';
        if (!record_parse(line, (size_t)length - 1, &record)) {
            ledger->damaged += length > 1;
        } else if (record.kind == RECORD_FORMAT) {
            ok = check_format_version(file->path, record.number, error);
        } else if (take(ledger, &record) && ledger->places) {
            ledger->places[record.number] = (uint64_t)index << OFFSET_BITS | (uint64_t)file->read;
        }
    }
    ok = ok &&
         (!ferror(stream) || FAIL_RUN(error, "cannot read %s: %s", file->path, strerror(errno)));
    if (stream) {
        fclose(stream);
    }
    free(line);
    return ok;
}

static int is_record_file(const struct dirent *entry) {
    const char *dot = strrchr(entry->d_name, '.');
    return dot && strcmp(dot, RECORD_SUFFIX) == 0;
}

bool ledger_update(Ledger *ledger, const char *own, Error *error) {
    struct dirent **entries = NULL;
    const int count = scandir(ledger->folder, &entries, is_record_file, alphasort);
    bool ok = count >= 0 || errno == ENOENT ||
              FAIL_INPUT(error, "cannot read %s: %s", ledger->folder, strerror(errno));
    for (int i = 0; i < count; i++) {
        char *path = format_string("%s/%s", ledger->folder, entries[i]->d_name);
        size_t index = 0;
        while (index < ledger->files.count && strcmp(ledger->files.items[index].path, path) != 0) {
            index++;
        }
        if (index == ledger->files.count) {
            LIST_PUSH(ledger->files, (RecordFile){copy_string(path)});
        }
        ok = ok && ((own && strcmp(path, own) == 0) || read_file(ledger, index, error));
        free(path);
        free(entries[i]);
    }
    free(entries);
    return ok;
}

void ledger_means(const Ledger *ledger, int64_t point, int64_t first, int64_t stride, int64_t end,
                  double *means) {
    for (size_t i = 0; i < ledger->watched_count; i++) {
        double sum = 0;
        double count = 0;
        for (int64_t replicate = first; replicate < end; replicate += stride, count++) {
            const size_t number =
                (size_t)number_of_case(ledger->numbering, (Case){point, replicate});
            sum += ledger->watched[number * ledger->watched_count + i];
        }
        means[i] = sum / count;
    }
}

// Files beyond the first few are opened for each record, to stay within the limit on open files.
bool lookup_case(Lookup *lookup, int64_t number, Record *record) {
    const Ledger *ledger = lookup->ledger;
    if (ledger->endings[number] == CASE_PENDING) {
        return false;
    }
    if (!lookup->files) {
        lookup->files = allocate(ledger->files.count, sizeof(FILE *));
    }
    const size_t index = ledger->places[number] >> OFFSET_BITS;
    FILE *file =
        lookup->files[index] ? lookup->files[index] : fopen(ledger->files.items[index].path, "r");
    const off_t offset = (off_t)(ledger->places[number] % (UINT64_C(1) << OFFSET_BITS));
    const ssize_t length = file && fseeko(file, offset, SEEK_SET) == 0
                               ? getline(&lookup->line, &lookup->capacity, file)
                               : 0;
    if (length > 0) {
        lookup->line[length - 1] = '\0';
    }
    if (length <= 0 || !record_parse(lookup->line, (size_t)length - 1, record)) {
        fatal("%s changed while it was read; run again", ledger->files.items[index].path);
    }
    if (index < MOST_OPEN_FILES) {
        lookup->files[index] = file;
    } else {
        fclose(file);
    }
    return true;
}

void lookup_release(Lookup *lookup) {
    for (size_t i = 0; lookup->files && i < lookup->ledger->files.count; i++) {
        if (lookup->files[i]) {
            fclose(lookup->files[i]);
        }
    }
    free(lookup->files);
    free(lookup->line);
}
