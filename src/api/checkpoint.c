// The public interface: checkpoints, in the form that `baitball resume` reads and writes.
#include <libgen.h>
#include <string.h>
#include <sys/stat.h>

#include "api/guard.h"
#include "api/handles.h"
#include "parallel/launch.h"
#include "run/output/folder.h"
#include "run/output/recorder.h"
#include "run/restart.h"
#include "store/files/files.h"

// The type of file as rank 0 sees it; 0 if there is none.
static mode_t type_of(const Team *team, const char *path) {
    struct stat status;
    mode_t type = team_is_root(team) && stat(path, &status) == 0 ? status.st_mode & S_IFMT : 0;
    team_broadcast(team, &type, sizeof type);
    return type;
}

// A checkpoint from here counts no output, so resuming from it would drop all that a run has.
static bool prepare_place(const char *path, Error *error) {
    SCOPED char *copy = copy_string(path);
    const char *folder = dirname(copy);
    const bool is_runs_own =
        strcmp(name_in(path), CHECKPOINT_STEM ".h5") == 0 && folder_holds(folder, METRICS_FILE);
    return is_runs_own ? FAIL_INPUT(error,
                                    "%s is a run's own checkpoint; choose another "
                                    "name or folder",
                                    path)
                       : folder_create(folder, error);
}

static bool write_checkpoint(BaitballSimulation *simulation, const RestartFiles *files,
                             Error *error) {
    handle_swap_changes(simulation);
    const Checkpoint checkpoint = restart_begin(&simulation->inner, files);
    handle_swap_changes(simulation);
    restart_added_rules(&checkpoint, &simulation->added_rules);
    Recorder recorder = recorder_new(&simulation->inner, NULL);
    recorder_serialise(&recorder, &checkpoint);
    recorder_release(&recorder);
    const bool ok = restart_commit(&checkpoint, files, error);
    // Once a collective write has failed, Open MPI 4.1 fails on later files too.
    if (!ok && team_size(checkpoint.team) > 1) {
        if (team_is_root(checkpoint.team)) {
            fprintf(stderr, "baitball: %s\n", error->message);
            launch_abort(STATUS_RUN_FAILED);
        }
        team_broadcast(checkpoint.team, &(char){0}, 1); // which waits for that end
    }
    return ok;
}

static bool save(BaitballSimulation *simulation, const char *path, Error *error) {
    const Team *team = simulation->inner.team;
    const bool is_folder =
        type_of(team, path) == S_IFDIR || (*path && strrchr(path, '\0')[-1] == '/');
    RestartFiles files = {format_string("%s%s", path, is_folder ? "/" CHECKPOINT_STEM ".h5" : "")};
    const mode_t type = type_of(team, files.latest);
    const bool ok =
        ((*path && (type == 0 || type == S_IFREG)) ||
         FAIL_INPUT(error, "'%s' is no ordinary file; name one, such as hunt.h5", files.latest)) &&
        team_agree(team, !team_is_root(team) || prepare_place(files.latest, error), error) &&
        writer_check(team, files.latest, error) && write_checkpoint(simulation, &files, error);
    restart_files_release(&files);
    return ok;
}

bool baitball_save(BaitballSimulation *simulation, const char *path, BaitballError *error) {
    return GUARDED(simulation, CHANGES_STATE, error, save(simulation, path, &guard.error));
}

static bool open_checkpoint(const Team *team, const char *path, Checkpoint *checkpoint,
                            Text *warnings, Error *error) {
    const mode_t type = type_of(team, path);
    *checkpoint = (Checkpoint){team};
    if (type == S_IFREG) {
        ReadFault fault = READ_DAMAGED;
        checkpoint->reader = reader_open(team, path, true, &fault, error);
        if (!checkpoint->reader && fault == READ_DAMAGED) {
            const Error cause = *error;
            error_set(error, cause.status, "%.1900s, or is no checkpoint; a snapshot will not do",
                      cause.message);
        }
        return checkpoint->reader != NULL;
    }
    RestartFiles files = restart_files(path, CHECKPOINT_STEM);
    const bool ok = type != S_IFDIR || restart_open(team, &files, checkpoint, warnings, error);
    restart_files_release(&files);
    return ok && (checkpoint->reader ||
                  FAIL_INPUT(error,
                             "there is no checkpoint at %s; name one, or a run's folder "
                             "that has one",
                             path));
}

static bool read_setup(BaitballScenario *scenario, const Checkpoint *checkpoint, const char *path,
                       const char *const *overrides, Error *error) {
    SCOPED Text stored = {0};
    restart_input(checkpoint, &stored);
    const SetupSource then = {path, stored.chars, .resuming = true};
    const SetupSource now = {path, stored.chars, overrides, count_strings(overrides), true};
    return setup_reread(&scenario->setup, scenario->team, now, then, error);
}

static bool load(MPI_Comm communicator, const char *path, const char *const *overrides,
                 BaitballSimulation **result, Error *error) {
    BaitballScenario *scenario = scenario_handle_new(communicator);
    Checkpoint checkpoint;
    SCOPED Text warnings = {0};
    Text rules = {0};
    Simulation inner = {0};
    bool ok = open_checkpoint(scenario->team, path, &checkpoint, &warnings, error) &&
              read_setup(scenario, &checkpoint, path, overrides, error);
    if (ok) {
        simulation_load(&inner, &scenario->setup, &checkpoint);
        restart_added_rules(&checkpoint, &rules);
        text_add(&inner.warnings, "%s", text_string(&warnings));
    }
    ok = checkpoint.reader && reader_close(checkpoint.reader, ok ? error : &(Error){0}) && ok;
    if (ok) {
        *result = handle_new(&inner);
        (*result)->own_scenario = scenario;
        (*result)->added_rules = rules;
        return true;
    }
    text_release(&rules);
    if (inner.state) {
        simulation_release(&inner);
    }
    baitball_scenario_destroy(scenario);
    return false;
}

BaitballSimulation *baitball_load(MPI_Comm communicator, const char *path,
                                  const char *const *overrides, BaitballError *error) {
    BaitballSimulation *simulation = NULL;
    GUARDED(NULL, ONLY_READS, error,
            load(communicator, path, overrides, &simulation, &guard.error));
    return simulation;
}

void baitball_note_added_rules(BaitballSimulation *simulation, const char *rules) {
    text_clear(&simulation->added_rules);
    text_add(&simulation->added_rules, "%s", rules ? rules : "");
}

const char *baitball_added_rules(const BaitballSimulation *simulation) {
    return text_string(&simulation->added_rules);
}
