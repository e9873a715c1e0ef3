#include "view/stage/reel.h"

#include <inttypes.h>
#include <stdlib.h>

enum { FRAMING_SCENES = 9 };

bool reel_open(Reel *reel, const Team *team, const char *folder, Error *error) {
    *reel = (Reel){folder};
    char *input = format_string("%s/" INPUT_FILE, folder);
    const bool ok = folder_check_run(team, folder, error) &&
                    setup_read(&reel->setup, team, &(SetupSource){input, .resuming = true}, error);
    free(input);
    if (!ok) {
        return false;
    }
    reel->stage = stage_new(&reel->setup);
    reel->numbers = folder_snapshots(folder);
    Scene scenes[FRAMING_SCENES];
    size_t count = 0;
    const size_t wanted =
        reel->numbers.count < FRAMING_SCENES ? reel->numbers.count : FRAMING_SCENES;
    for (size_t i = 0; i < wanted; i++) {
        if (reel_read(reel, reel_pick(reel, i, wanted), &scenes[count], &(Error){0})) {
            count++;
        } else {
            scene_release(&scenes[count]);
        }
    }
    stage_frame(&reel->stage, scenes, count);
    while (count > 0) {
        scene_release(&scenes[--count]);
    }
    return true;
}

void reel_close(Reel *reel) {
    free(reel->numbers.items);
    stage_release(&reel->stage);
    setup_release(&reel->setup);
}

bool reel_read(const Reel *reel, size_t index, Scene *scene, Error *error) {
    char *path = format_string("%s/" SNAPSHOT_FOLDER "/%06" PRId64 ".h5", reel->folder,
                               reel->numbers.items[index]);
    bool ok = false;
#pragma omp critical(hdf5)
    ok = scene_read(scene, path, error);
    free(path);
    return ok;
}

size_t reel_pick(const Reel *reel, size_t which, size_t count) {
    return count > 1 ? (which * (reel->numbers.count - 1) + (count - 1) / 2) / (count - 1)
                     : reel->numbers.count - 1;
}
