// The public interface: scenarios.
#include "api/handles.h"

#include <stdlib.h>
#include <string.h>

#include "api/guard.h"
#include "parallel/launch.h"

// What messages call a scenario that has no file.
#define TEXT_NAME "<scenario>"
#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

BaitballScenario *scenario_handle_new(MPI_Comm communicator) {
    BaitballScenario *scenario = allocate(1, sizeof *scenario);
    guard.team = scenario->team = team_new(communicator);
    return scenario;
}

static bool read_scenario(MPI_Comm communicator, const SetupSource *source,
                          BaitballScenario **result, Error *error) {
    BaitballScenario *scenario = scenario_handle_new(communicator);
    if (!setup_load_from(&scenario->setup, scenario->team, source, error)) {
        baitball_scenario_destroy(scenario);
        return false;
    }
    *result = scenario;
    return true;
}

static BaitballScenario *scenario_from(MPI_Comm communicator, const SetupSource *source,
                                       BaitballError *error) {
    BaitballScenario *scenario = NULL;
    GUARDED(NULL, ONLY_READS, error, read_scenario(communicator, source, &scenario, &guard.error));
    return scenario;
}

BaitballScenario *baitball_scenario_load(MPI_Comm communicator, const char *path,
                                         const char *const *overrides, BaitballError *error) {
    return scenario_from(communicator,
                         &(SetupSource){path, NULL, overrides, count_strings(overrides)}, error);
}

BaitballScenario *baitball_scenario_parse(MPI_Comm communicator, const char *text,
                                          const char *const *overrides, BaitballError *error) {
    const size_t mark = strlen(BYTE_ORDER_MARK);
    text += strncmp(text, BYTE_ORDER_MARK, mark) == 0 ? mark : 0;
    return scenario_from(
        communicator, &(SetupSource){TEXT_NAME, text, overrides, count_strings(overrides)}, error);
}

// Once MPI is finalised, nothing that holds a communicator can be freed.
void baitball_scenario_destroy(BaitballScenario *scenario) {
    if (scenario && mpi_is_running()) {
        setup_release(&scenario->setup);
        team_release(scenario->team);
        free(scenario);
    }
}
