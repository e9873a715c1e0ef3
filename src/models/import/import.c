#include "models/import/import.h"

#include <inttypes.h>
#include <stdlib.h>

#include "models/agents.h"
#include "run/folder.h"
#include "run/history.h"
#include "run/summary.h"
#include "store/files.h"
#include "store/lock.h"
#include "tracks/measures/pooled.h"
#include "tracks/tracks.h"

typedef struct {
    const ImportRequest *request;
    const Imported *imported;
    const char *folder;
    Simulation simulation;
    RunRecord record;
    TrackCounts counts;
} ImportJob;

static int64_t frame_count(const ImportJob *job) {
    return job->imported->tracks.frames.end - job->imported->tracks.frames.first;
}

static int64_t missing_count(const ImportJob *job) {
    return job->counts.animals * frame_count(job) - job->counts.seen;
}

static void warn_of_losses(const ImportJob *job, Text *warnings) {
    const int64_t missing = missing_count(job);
    const int64_t unseen = (int64_t)job->imported->recording.names.count - job->counts.animals;
    if (missing > 0) {
        text_add(warnings,
                 "%" PRId64 " of %" PRId64 " positions are missing, and are left out: %" PRId64
                 " in gaps, and %" PRId64 " before an animal is first seen or after it is lost\n",
                 missing, missing + job->counts.seen, job->counts.in_gaps,
                 missing - job->counts.in_gaps);
    }
    if (unseen > 0) {
        text_add(warnings, "%" PRId64 " animal(s) are never seen, and are not counted\n", unseen);
    }
}

static bool pool_measures(ImportJob *job, Error *error) {
    const Tracks *tracks = &job->imported->tracks;
    const char *species = job->request->species;
    SCOPED Tally *tally = tracks_tally(tracks, tracks->frames, job->simulation.team);
    double values[POOLED_MEASURES];
    pooled_values(tally, values);
    for (size_t i = 0; i < POOLED_MEASURES; i++) {
        if (!isnan(values[i])) {
            measures_add(&job->simulation.measures, species, tracking_measures.info[i].name,
                         values[i]);
        }
    }
    if (isnan(values[MEDIAN_SPEED])) {
        text_add(&job->simulation.warnings,
                 "no animal is seen %" PRId64 " frame(s) before and after another, so none has a "
                 "velocity; if the frames are not numbered in steps of 1, number them so\n",
                 tracking_lag(&tracks->keys));
    }
    json_t *entries =
        json_pack("{s:o}", species, distributions_json(tally, tracks->keys.map_radius));
    return distributions_write(entries, job->folder, error);
}

static json_t *strings_json(const char *const *strings, size_t count) {
    json_t *array = json_array();
    for (size_t i = 0; i < count; i++) {
        json_array_append_new(array, json_text(strings[i]));
    }
    return array;
}

static json_t *import_json(const ImportJob *job) {
    const Imported *imported = job->imported;
    const Recording *recording = &imported->recording;
    const Vec3 origin = imported->origin;
    json_t *json = json_pack(
        "{s:o, s:s, s:f, s:s, s:f, s:s, s:[f,f,f], s:I, s:I, s:I, s:I, s:I, s:I}", "files",
        strings_json(job->request->paths, job->request->path_count), "format",
        recording->facts.format, "frame_rate", recording->facts.frame_rate, "frame_rate_from",
        imported->rate_source, "scale", recording->facts.scale, "scale_from",
        imported->scale_source, "origin", origin.x, origin.y, origin.z, "first_frame",
        (json_int_t)imported->tracks.frames.first, "frames", (json_int_t)frame_count(job),
        "animals", (json_int_t)job->counts.animals, "positions", (json_int_t)job->counts.seen,
        "missing", (json_int_t)missing_count(job), "missing_in_gaps",
        (json_int_t)job->counts.in_gaps);
    if (!imported->has_own_ids) {
        json_object_set_new(
            json, "names",
            strings_json((const char *const *)recording->names.items, recording->names.count));
    }
    return json;
}

static bool write_summary(ImportJob *job, Error *error) {
    job->record.status = "finished";
    job->record.output_seconds = clock_seconds() - job->record.began - job->record.setup_seconds;
    json_auto_t *summary = summary_new(&job->simulation, &job->record);
    json_object_set_new(summary, "import", import_json(job));
    SCOPED char *path = format_string("%s/" SUMMARY_FILE, job->folder);
    return summary_write(summary, path, error);
}

static bool write_input(const ImportJob *job, Error *error) {
    SCOPED Text input = {0};
    setup_write(job->simulation.setup, &input);
    SCOPED char *path = format_string("%s/" INPUT_FILE, job->folder);
    return file_write(path, &input, error);
}

// The tracks come first, since they mark the folder as an import, which `resume` must not simulate.
static bool fill_folder(ImportJob *job, Agents *agents, Error *error) {
    const Team *alone = job->simulation.team;
    const Tracks *tracks = &job->imported->tracks;
    SCOPED char *path = format_string("%s/" LOCK_FILE, job->folder);
    Lock *lock =
        folder_make(alone, job->folder, error) ? lock_take(path, job->folder, 0, error) : NULL;
    const bool ok = lock && folder_clear(alone, job->folder, job->request->overwrite, error) &&
                    tracks_save(tracks, alone, job->folder, error) && write_input(job, error) &&
                    write_frames(&job->simulation, agents, tracks, job->folder, error) &&
                    pool_measures(job, error) && write_summary(job, error);
    lock_release(lock);
    return ok;
}

static void list_results(const ImportJob *job, Text *out) {
    for (size_t i = 0; i < POOLED_MEASURES; i++) {
        const MeasureInfo *info = &tracking_measures.info[i];
        SCOPED char *name = format_string("%s.%s", job->request->species, info->name);
        const Measure *measure = measures_find(&job->simulation.measures, name);
        if (measure) {
            text_add(out, "  %-32s %.4g%s%s\n", name, measure->value, *info->unit ? " " : "",
                     info->unit);
        }
    }
}

static void describe(const ImportJob *job, Text *out) {
    const Imported *imported = job->imported;
    const FileFacts *facts = &imported->recording.facts;
    text_add(out, "%s", text_string(&imported->recording.notes));
    text_add(out,
             "Imported %" PRId64 " frame(s) of %" PRId64 " animal(s) in %dD, from %s.\n"
             "Frames per second: %.9g, from %s. Metres per unit: %.9g, from %s.\n",
             frame_count(job), job->counts.animals, imported->tracks.ocean.dimensions,
             facts->format, facts->frame_rate, imported->rate_source, facts->scale,
             imported->scale_source);
    if (job->request->ends_plainly) {
        RunHistory history = history_read(job->simulation.setup, job->folder);
        history_closing_lines(&history, out);
        history_release(&history);
    } else {
        list_results(job, out);
    }
    text_add(out, "The results are in %s\n", job->folder);
}

static bool write_import(ImportJob *job, const Setup *setup, const Team *alone, Text *report,
                         Text *warnings, Error *error) {
    const Habitat habitat = habitat_of(&(ModelInput){&setup->scenario, setup->run, alone, true});
    const Layout no_obstacles = {0};
    AgentsState state = {agents_empty(&habitat, no_obstacles, alone)};
    job->simulation = (Simulation){setup, alone, &state};
    job->counts = tracks_count(&job->imported->tracks, job->imported->tracks.frames);
    job->record.setup_seconds = clock_seconds() - job->record.began;
    text_add(&job->simulation.warnings, "%s", text_string(&job->imported->recording.warnings));
    warn_of_losses(job, &job->simulation.warnings);
    const bool ok = fill_folder(job, state.agents, error);
    if (ok) {
        describe(job, report);
        text_add(warnings, "%s", text_string(&job->simulation.warnings));
    }
    agents_release(state.agents);
    free(job->simulation.measures.items);
    text_release(&job->simulation.warnings);
    job->simulation = (Simulation){0};
    return ok;
}

bool import_tracks(const ImportRequest *request, const Team *alone, Text *report, Text *warnings,
                   Error *error) {
    if (!is_name(request->species)) {
        return FAIL_INPUT(error, "--species: '%.80s' is no name; " NAME_RULE, request->species);
    }
    Imported imported = {0};
    ImportJob job = {request, &imported,
                     .record = {.started = time(NULL), .began = clock_seconds()}};
    SCOPED Text folder = {0};
    Setup setup = {0};
    bool ok =
        folder_choose(alone, request->folder, request->paths[0], request->overwrite, &folder,
                      error) &&
        tracks_read(&imported, request->paths, request->path_count, &request->reading, error) &&
        import_setup(&setup, request, &imported, alone, error);
    job.folder = folder.chars;
    ok = ok && write_import(&job, &setup, alone, report, warnings, error);
    setup_release(&setup);
    imported_release(&imported);
    return ok;
}
