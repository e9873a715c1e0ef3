// The scenario that describes an import, so that all that reads a run can read it too.
#include "models/import/import.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/sort.h"

enum { MOST_SNAPSHOTS = 300, SPACING_SAMPLES = 201 };

// In spacings: how far a group and the map reach, and the size that animals are drawn at.
#define REACH 3
#define BODY 0.5

static double nearest_in_frame(const Fixes *fixes, size_t index) {
    const Fix *own = &fixes->items[index];
    double nearest = HUGE_VAL;
    for (int way = -1; way <= 1; way += 2) {
        for (size_t i = index + (size_t)way;
             i < fixes->count && fixes->items[i].frame == own->frame; i += (size_t)way) {
            nearest = fmin(nearest, vec3_length(vec3_sub(fixes->items[i].position, own->position)));
        }
    }
    return nearest;
}

// About the median distance to the nearest neighbour, but no more than a tenth of the ocean.
static double usual_spacing(const Tracks *tracks) {
    double distances[SPACING_SAMPLES];
    for (size_t i = 0; i < SPACING_SAMPLES; i++) {
        distances[i] = nearest_in_frame(&tracks->fixes, i * tracks->fixes.count / SPACING_SAMPLES);
    }
    qsort(distances, SPACING_SAMPLES, sizeof *distances, compare_reals);
    const double extent = vec3_length(tracks->ocean.size);
    const double median = distances[SPACING_SAMPLES / 2];
    return isfinite(median) ? clamp(median, extent * 1e-6, extent / 10) : extent / 30;
}

// The measures of motion count speeds as shares of this. It bounds a difference over any lag.
static double speed_bound(const Tracks *tracks) {
    IndexMap animals = {0};
    SCOPED LIST(const Fix *) last = {0};
    double top = 1e-9;
    FOR_EACH(const Fix, fix, tracks->fixes) {
        const uint32_t animal = index_map_number(&animals, (uint64_t)fix->id);
        if (animal == last.count) {
            LIST_PUSH(last, fix);
            continue;
        }
        INVARIANT(last.items);
        const Fix *before = last.items[animal];
        top = fmax(top, vec3_length(vec3_sub(fix->position, before->position)) /
                            (double)(fix->frame - before->frame) * tracks->keys.frame_rate);
        last.items[animal] = fix;
    }
    index_map_release(&animals);
    return top * 1.01;
}

static void write_scenario(const ImportRequest *request, const Imported *imported, double top_speed,
                           Text *out) {
    const Tracks *tracks = &imported->tracks;
    const FileFacts *facts = &imported->recording.facts;
    const double rate = tracks->keys.frame_rate;
    const double spacing = usual_spacing(tracks);
    const int64_t frames = tracks->frames.end - tracks->frames.first;
    text_add(out, "[run]\ndt = %s\n", exact_number(1 / rate).chars);
    text_add(out, "duration = %s\n", exact_number((double)(frames - 1) / rate).chars);
    text_add(out, "[output]\nmetrics_every = %s\n", exact_number(1 / rate).chars);
    text_add(out, "snapshot_every = %s\n[ocean]\nsize =",
             exact_number(ceil((double)frames / MOST_SNAPSHOTS) / rate).chars);
    for (int axis = 0; axis < tracks->ocean.dimensions; axis++) {
        text_add(out, " %s", exact_number(tracks->ocean.size.at[axis]).chars);
    }
    text_add(out, "\n[tracking]\nframe_rate = %s\n", exact_number(rate).chars);
    text_add(out, "smoothing = %s\n", exact_number(request->smoothing).chars);
    text_add(out,
             "[species.%s]\nrules = none\ncount = %" PRId64
             "\nsize = %.3g\ngroup_distance = %.2g\nmax_speed = %.4g\n",
             request->species, tracks_count(tracks, tracks->frames).animals,
             facts->body_length > 0 ? fmin(facts->body_length * facts->scale, 1e8) : BODY * spacing,
             REACH * spacing, top_speed);
}

static bool check_override(const char *override, const char *species, Error *error) {
    SCOPED char *allowed =
        format_string("output.snapshot_every,tracking.map_radius,tracking.sample,"
                      "species.%s.size,species.%s.group_distance",
                      species, species);
    SCOPED char *key = format_string("%.*s", (int)strcspn(override, "= "), override);
    return index_in_list(allowed, key) >= 0 ||
           FAIL_INPUT(error, "--set %.200s: an import takes only %s", key, allowed);
}

bool import_setup(Setup *setup, const ImportRequest *request, Imported *imported, const Team *alone,
                  Error *error) {
    *setup = (Setup){0};
    Tracks *tracks = &imported->tracks;
    for (size_t i = 0; i < request->override_count; i++) {
        if (!check_override(request->overrides[i], request->species, error)) {
            return false;
        }
    }
    tracks->keys.smoothing = request->smoothing;
    if (tracking_lag(&tracks->keys) > MAX_TRACKING_LAG) {
        return FAIL_INPUT(error, "--smooth: it spans more than the limit of %d frames; lower it",
                          2 * MAX_TRACKING_LAG);
    }
    const double top_speed = speed_bound(tracks);
    if (top_speed > 1e6) {
        return FAIL_INPUT(error, "%s: an animal moves at %.3g m/s; check --scale and --fps",
                          request->paths[0], top_speed);
    }
    SCOPED Text text = {0};
    write_scenario(request, imported, top_speed, &text);
    const SetupSource source = {request->paths[0], text.chars, request->overrides,
                                request->override_count, .resuming = true};
    const bool ok = setup_read(setup, alone, &source, error);
    if (ok) {
        tracks->keys =
            *(TrackingKeys *)scenario_next(&setup->scenario, &tracking_section, NULL)->values;
    }
    return ok;
}
