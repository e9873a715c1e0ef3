// The public interface: the state, as a snapshot would hold it, and its picture.
#include <stdlib.h>
#include <string.h>

#include "api/arrays.h"
#include "api/guard.h"
#include "draw/painting.h"

static void write_to(const Simulation *simulation, Snapshot *snapshot) {
    simulation->setup->model->write(simulation->state, snapshot);
    free(snapshot);
}

// Every group has one dataset of one of these names.
static void note_group(void *names, const Rows *rows) {
    if (strcmp(rows->name, "position") == 0 || strcmp(rows->name, "rho") == 0) {
        text_add(names, "%s\n", rows->group);
    }
}

static bool list_groups(BaitballSimulation *simulation) {
    text_clear(&simulation->text);
    write_to(&simulation->inner,
             snapshot_through(simulation->inner.team, note_group, &simulation->text));
    return true;
}

const char *baitball_groups(BaitballSimulation *simulation, BaitballError *error) {
    const bool ok = GUARDED(simulation, ONLY_READS, error, list_groups(simulation));
    return ok ? text_string(&simulation->text) : NULL;
}

static bool refuse_group(BaitballSimulation *simulation, const char *group, Error *error) {
    list_groups(simulation);
    SCOPED Text known = {0};
    FOR_WORDS(name, simulation->text.chars, "\n") {
        text_add(&known, "%s%s", known.length ? ", " : "", name);
    }
    return FAIL_INPUT(error, "there is no %.80s; choose from %s", group, text_string(&known));
}

static bool read_group(BaitballSimulation *simulation, const char *group, BaitballScope scope,
                       BaitballArray **arrays, Error *error) {
    ArrayCollector collector = {simulation->inner.team, scope, group};
    write_to(&simulation->inner, snapshot_through(collector.team, collector_take, &collector));
    return collector.arrays.count > 0 ? collector_finish(&collector, arrays, error)
                                      : refuse_group(simulation, group, error);
}

BaitballArray *baitball_read(BaitballSimulation *simulation, const char *group, BaitballScope scope,
                             BaitballError *error) {
    BaitballArray *arrays = NULL;
    GUARDED(simulation, ONLY_READS, error,
            read_group(simulation, group, scope, &arrays, &guard.error));
    return arrays;
}

static bool paint_scene(const Setup *setup, const Scene *scene, PictureFormat format, Text *bytes,
                        Error *error) {
    const Drawing *drawing = setup->model->drawing;
    Framing framing = drawing_framing(drawing, &setup->scenario);
    framing_fit(&framing, scene, 1);
    DisplayList list = drawing_list(drawing, &framing, scene);
    // The zoom suits a notebook.
    const bool ok = paint(&(Painting){{&list}, .format = format, .zoom = 1.3}, bytes, error);
    display_list_release(&list);
    return ok;
}

static bool draw(const Simulation *simulation, const char *format, Text *bytes, Error *error) {
    const int number = index_in_list("png,pdf,svg", format);
    if (number < 0) {
        return FAIL_INPUT(error, "'%.80s' is no format of a picture; write png, pdf or svg",
                          format);
    }
    const Team *team = simulation->team;
    Scene scene = {simulation->time};
    write_to(simulation, snapshot_into(team, &scene));
    text_clear(bytes);
    const bool ok = !team_is_root(team) ||
                    paint_scene(simulation->setup, &scene, (PictureFormat)number, bytes, error);
    scene_release(&scene);
    team_broadcast_text(team, bytes);
    return team_agree(team, ok, error);
}

const void *baitball_picture(BaitballSimulation *simulation, const char *format, size_t *size,
                             BaitballError *error) {
    Text *bytes = &simulation->text;
    const bool ok = GUARDED(simulation, ONLY_READS, error,
                            draw(&simulation->inner, format, bytes, &guard.error));
    *size = ok ? bytes->length : 0;
    return ok ? bytes->chars : NULL;
}
