// Feeds libFuzzer's bytes to the parser that the environment's READER names. A reader may refuse
// them, but must not crash, hang or misuse memory.
#include <stdlib.h>
#include <string.h>

#include "agents/obstacles/layout.h"
#include "agents/start/file.h"
#include "body/mesh/surface.h"
#include "body/stroke/angles.h"
#include "parallel/launch.h"
#include "store/files/files.h"
#include "sweep/plan/plan.h"
#include "sweep/records/record.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static const Team *team;

static void read_scenario(const char *path, Error *error) {
    Setup setup;
    // As for a resumption, so that it opens no file that the bytes happen to name.
    if (setup_read(&setup, team, &(SetupSource){path, .resuming = true}, error)) {
        Text text = {0};
        setup_write(&setup, &text);
        IdleKeys idle = {0};
        idle_keys_add(&idle, &setup.scenario, false);
        idle_keys_narrow(&idle, &setup.scenario, false, false);
        idle_keys_warn(&idle, &text);
        text_release(&text);
    }
    setup_release(&setup);
}

static void read_plan(const char *path, const char *const *overrides, size_t count, Error *error) {
    Plan plan;
    if (plan_load(&plan, team, path, NULL, overrides, count, error)) {
        plan_warn_of_idle_settings(&plan, team, &plan.warnings);
    }
    plan_release(&plan);
}

static void read_sweep(const char *path, Error *error) {
    read_plan(path, (const char *const[]){"sweep.scenario=base.ini", "sweep.table=none"}, 2, error);
}

static void read_design(const char *path, Error *error) {
    char *table = format_string("sweep.table=%s", path);
    read_plan("/dev/null",
              (const char *const[]){"sweep.scenario=base.ini", "sweep.design=table", table}, 3,
              error);
    free(table);
}

static Text notes, warnings;
static const TableReport report = {&notes, &warnings};

static void read_start(const char *path, Error *error) {
    SCOPED char *name = copy_string(path);
    const Species species = {.start_file = name, .start_traits = TRAITS_FROM_FILE};
    for (int dimensions = 2; dimensions <= 3; dimensions++) {
        const Ocean ocean = {dimensions, {{200, 200, dimensions == 3 ? 60 : 0}}};
        Obstacles none = obstacles_new((Layout){0}, &ocean, 1);
        start_file_survey(&species, &none, &(StartSurvey){0}, report, error);
        obstacles_release(&none);
    }
}

static void read_obstacles(const char *path, Error *error) {
    for (ObstacleKind shape = OBSTACLE_ROCK; shape <= OBSTACLE_POLYGON; shape++) {
        const ObstacleKeys keys = {shape, .radius = {1, {{1}}}, .file = (char *)path};
        FilePoints points = {0};
        if (obstacle_file_read(&keys, 2, &points, report, error)) {
            INVARIANT(points.count == 0 || points.items[0].begins_shape);
        }
        free(points.items);
    }
}

static void read_angles(const char *path, Error *error) {
    Angles angles = {0};
    if (angles_read(path, &angles, report, error)) {
        INVARIANT(isfinite(angle_at(&angles, 0.3, &(double){0})));
    }
    free(angles.items);
}

static void read_mesh(const char *path, Error *error) {
    Surface surface = {0};
    if (mesh_file_read(path, &surface, &warnings, error)) {
        surface_orient(&surface);
    }
    surface_release(&surface);
}

// The line is given its right checksum, or nothing beyond that would be reached.
static void read_record(const char *path, Error *error) {
    (void)error;
    Text fields = {0};
    file_read(path, 1 << 20, &fields);
    const char *text = text_string(&fields);
    char *line = format_string("%08x%s", (unsigned)text_checksum(text, strlen(text)), text);
    record_parse(line, strlen(line), &(Record){0});
    free(line);
    text_release(&fields);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static const struct {
        const char *name, *path;
        void (*read)(const char *path, Error *error);
    } readers[] = {{"scenario", "case.ini", read_scenario},
                   {"sweep", "case.ini", read_sweep},
                   {"start", "case.csv", read_start},
                   {"angles", "case.csv", read_angles},
                   {"obj", "case.obj", read_mesh},
                   {"stl", "case.stl", read_mesh},
                   {"ply", "case.ply", read_mesh},
                   {"record", "case.log", read_record},
                   {"obstacles", "case.csv", read_obstacles},
                   {"design", "case.csv", read_design}};
    const char *wanted = getenv("READER");
    text_clear(&notes);
    text_clear(&warnings);
    team = team ? team : launch_start(NULL, NULL);
    for (size_t i = 0; i < COUNT_OF(readers); i++) {
        if (wanted && strcmp(wanted, readers[i].name) == 0) {
            Error error;
            INVARIANT(file_write(readers[i].path, &(Text){(char *)bytes, size}, &error));
            readers[i].read(readers[i].path, &error);
            return 0;
        }
    }
    fatal("READER names no reader");
}
