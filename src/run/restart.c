#include "run/restart.h"

#include <stdlib.h>
#include <unistd.h>

#include "store/files/files.h"

RestartFiles restart_files(const char *folder, const char *stem) {
    return (RestartFiles){format_string("%s/%s.h5", folder, stem),
                          format_string("%s/%s.previous.h5", folder, stem)};
}

void restart_files_release(RestartFiles *files) {
    free(files->latest);
    free(files->previous);
}

bool restart_exists(const RestartFiles *files) {
    return file_exists(files->latest) || file_exists(files->previous);
}

void restart_remove(const RestartFiles *files) {
    drafts_remove(files->latest);
    unlink(files->previous);
    unlink(files->latest);
}

void restart_input(const Checkpoint *checkpoint, Text *input) {
    serialise_text(checkpoint, "run", "input", input);
}

void restart_added_rules(const Checkpoint *checkpoint, Text *rules) {
    if (checkpoint->writer ? rules->length > 0
                           : reader_has(checkpoint->reader, "run", "added_rules")) {
        serialise_text(checkpoint, "run", "added_rules", rules);
    }
}

Checkpoint restart_begin(Simulation *simulation, const RestartFiles *files) {
    const Team *team = simulation->team;
    if (team_is_root(team)) {
        drafts_remove(files->latest);
    }
    const Checkpoint checkpoint = {
        team, writer_open(team, files->latest, true, simulation->time, simulation->steps)};
    SCOPED Text input = {0};
    setup_write(simulation->setup, &input);
    restart_input(&checkpoint, &input);
    simulation_save(simulation, &checkpoint);
    return checkpoint;
}

bool restart_commit(const Checkpoint *checkpoint, const RestartFiles *files, Error *error) {
    const Team *team = checkpoint->team;
    return writer_close(checkpoint->writer, files->previous, error) &&
           team_agree(team, !team_is_root(team) || file_flush_name(files->latest, error), error);
}

bool restart_open(const Team *team, const RestartFiles *files, Checkpoint *checkpoint,
                  Text *warnings, Error *error) {
    *checkpoint = (Checkpoint){team};
    bool exists[] = {team_is_root(team) && file_exists(files->latest),
                     team_is_root(team) && file_exists(files->previous)};
    team_broadcast(team, exists, sizeof exists);
    if (!exists[0] && !exists[1]) {
        return true;
    }
    ReadFault fault = READ_DAMAGED;
    error_set(error, STATUS_BAD_INPUT, "%s is missing", files->latest);
    checkpoint->reader = exists[0] ? reader_open(team, files->latest, true, &fault, error) : NULL;
    if (checkpoint->reader || fault == READ_TOO_NEW) {
        return checkpoint->reader != NULL;
    }
    const Error first = *error;
    checkpoint->reader = exists[1] ? reader_open(team, files->previous, true, &fault, error) : NULL;
    if (checkpoint->reader) {
        text_add(warnings, "%s; continuing from %s, at t = %.9g\n", first.message, files->previous,
                 reader_time(checkpoint->reader));
        return true;
    }
    return fault != READ_TOO_NEW &&
           FAIL_INPUT(error,
                      "%.1500s, and no earlier checkpoint is whole; restore one, or remove them to "
                      "start again from t = 0",
                      first.message);
}
