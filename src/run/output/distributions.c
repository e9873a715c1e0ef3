// The distributions of a simulation that has [tracking].
#include "run/setup/simulation.h"

#include "tracks/measures/pooled.h"

bool simulation_write_distributions(const Simulation *simulation, const char *folder,
                                    Error *error) {
    const Scenario *scenario = &simulation->setup->scenario;
    const Section *tracking = scenario_next(scenario, &tracking_section, NULL);
    if (!tracking) {
        return true;
    }
    json_auto_t *entries = json_object();
    for (size_t i = 0; i < scenario->count; i++) {
        const char *name = scenario->items[i].name;
        const Tally *part = simulation->setup->model->tally(simulation->state, name);
        if (part) {
            SCOPED Tally *total = tally_total(part, simulation->team);
            json_object_set_new(entries, name,
                                distributions_json(total, section_real(tracking, "map_radius")));
        }
    }
    const bool ok =
        !team_is_root(simulation->team) || distributions_write(json_incref(entries), folder, error);
    return team_agree(simulation->team, ok, error);
}
