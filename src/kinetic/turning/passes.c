#include "kinetic/turning/passes.h"

#include <stdlib.h>

#include "kinetic/problem/coupling.h"

static int larger(int a, int b) {
    return a > b ? a : b;
}

static int round_up(int count, int multiple) {
    return (count + multiple - 1) / multiple * multiple;
}

static int paired_count(const Problem *problem, size_t density) {
    int count = 0;
    FOR_EACH(const Interaction, interaction, problem->interactions) {
        count += interaction->of == density && needs_pairs(interaction->keys);
    }
    return count;
}

// If a density has an alignment with a blind zone, its attractions and repulsions are added into
// that one's transforms and need none of their own.
static bool is_merged(const Problem *problem, const Interaction *interaction) {
    return interaction->keys->kind != ALIGNMENT && paired_count(problem, interaction->of) > 0;
}

static bool is_single(const Problem *problem, const Interaction *interaction) {
    return !needs_pairs(interaction->keys) && !is_merged(problem, interaction);
}

int most_grid_fields(const Problem *problem, int sharers) {
    const int top = problem_top_mode(problem);
    int most = 0;
    for (size_t density = 0; density < problem->densities.count; density++) {
        int fields = top + 1;
        FOR_EACH(const Interaction, interaction, problem->interactions) {
            if (interaction->of == density && is_single(problem, interaction)) {
                fields += (interaction->keys->kind == ALIGNMENT ? top : 2 * top) + 1;
            }
        }
        most = larger(most, fields);
    }
    return round_up(most, sharers);
}

int most_transforms(const Problem *problem) {
    const int top = problem_top_mode(problem);
    int most = most_grid_fields(problem, 1);
    for (size_t density = 0; density < problem->densities.count; density++) {
        most = larger(most, paired_count(problem, density) * top * (2 * top + 1));
    }
    return most;
}

Passes passes_new(const Problem *problem, TurningTask task) {
    const size_t interactions = problem->interactions.count;
    const size_t most = 1 + interactions * (size_t)task.top;
    return (Passes){task, .contexts = allocate(most, sizeof(TurningPass)),
                    .reaches = allocate(most * (size_t)(2 * task.top + 1), sizeof(FieldReach)),
                    .singles = allocate(interactions, sizeof(Sensing *)),
                    .merged = allocate(interactions, sizeof(Sensing *))};
}

void passes_release(Passes *passes) {
    free(passes->all.items);
    free(passes->contexts);
    free(passes->reaches);
    free(passes->singles);
    free(passes->merged);
}

// `shells` holds how many each field needs, at every `stride`-th place. Any dip in them is filled.
static void add_pass(Passes *passes, TurningPass pass, const int *shells, int stride,
                     ColumnWork *make, TileWork *use) {
    const Spectrum *spectrum = passes->task.spectrum;
    FieldReach *reaches = passes->reaches + passes->fields;
    int onwards[2 * MAX_TOP + 2];
    onwards[pass.fields] = 1;
    for (ptrdiff_t field = pass.fields; field-- > 0;) {
        onwards[field] = larger(onwards[field + 1], shells[field * stride]);
    }
    for (ptrdiff_t field = 0, so_far = pass.m ? 1 : WAVE_SHELLS; field < pass.fields; field++) {
        so_far = larger((int)so_far, shells[field * stride]);
        const int outermost = (so_far < onwards[field] ? (int)so_far : onwards[field]) - 1;
        reaches[field] = (FieldReach){shell_edge(outermost, spectrum->top_x),
                                      shell_edge(outermost, spectrum->top_y)};
    }
    pass.task = &passes->task;
    pass.reaches = reaches;
    passes->fields += pass.fields;
    TurningPass *context = &passes->contexts[passes->all.count];
    *context = pass;
    LIST_PUSH(passes->all, (FftPass){pass.fields, make, use, context, reaches});
}

// Sharers take the fields on the grid in turn.
static void add_shared(Passes *passes, const TurningKernel *kernel, const Sensing *sensing,
                       const int *shells, int orders) {
    TurningTask *task = &passes->task;
    const int first =
        (task->first_m - 1 + task->step - task->grid_fields % task->step) % task->step;
    const int fields = count_below(orders, first, task->step);
    if (fields > 0) {
        add_pass(passes, (TurningPass){.sensing = sensing, first, fields}, shells + first,
                 task->step, kernel->columns->sense, kernel->tiles->store);
    }
    task->grid_fields += orders;
}

static void add_own(Passes *passes, const TurningKernel *kernel) {
    int shells[MAX_TOP + 1];
    for (int j = 0; j <= passes->task.top; j++) {
        shells[j] = WAVE_SHELLS;
    }
    add_shared(passes, kernel, NULL, shells, passes->task.top + 1);
}

static int orders_used(const Sensing *sensing) {
    Window all = {0, 0};
    for (int m = 1; m <= sensing->top; m++) {
        all = joined(all, sensing->used[m]);
    }
    return larger(-all.first, all.last) + 1;
}

static void add_single(Passes *passes, const TurningKernel *kernel, Sensing *sensing, int orders) {
    int shells[2 * MAX_TOP + 1] = {0};
    for (int m = 1; m <= sensing->top; m++) {
        for (int n = sensing->used[m].first; n <= sensing->used[m].last; n++) {
            shells[abs(n)] = larger(shells[abs(n)], *shells_kept(sensing, m, n));
        }
    }
    // Every sharer must give an order the same reach, whichever others it has.
    for (int n = orders - 1; n > 0; n--) {
        shells[n - 1] = larger(shells[n - 1], shells[n]);
    }
    sensing->first_field = passes->task.grid_fields;
    sensing->fields = orders;
    passes->singles[passes->task.single_count++] = sensing;
    add_shared(passes, kernel, sensing, shells, orders);
}

// Those of one kind get as many fields as each other, so that the kernel can take them together.
static void add_singles(Passes *passes, const Problem *problem, const TurningKernel *kernel,
                        Sensing *const *sensings, size_t density, bool aligning) {
    int orders = 0;
    for (int adds = 0; adds < 2; adds++) {
        for (size_t i = 0; i < problem->interactions.count; i++) {
            const Interaction *interaction = &problem->interactions.items[i];
            if (interaction->of != density || !is_single(problem, interaction) ||
                sensings[i]->aligns != aligning) {
                continue;
            }
            if (adds) {
                add_single(passes, kernel, sensings[i], orders);
            } else {
                orders = larger(orders, orders_used(sensings[i]));
            }
        }
    }
}

static void add_pairs(Passes *passes, const TurningKernel *kernel, TurningPass pass) {
    const TurningTask *task = &passes->task;
    for (pass.m = task->first_m; pass.m <= task->top; pass.m += task->step) {
        int room[3 * MAX_TOP + 1] = {0};
        int *shells = room + task->top;
        Window window = {0, 0};
        for (size_t i = 0; i <= pass.merged_count; i++) {
            const Sensing *sensing = i < pass.merged_count ? pass.merged[i] : pass.sensing;
            const Window used = sensing->used[pass.m];
            window = joined(window, used);
            for (int n = used.first; n <= used.last; n++) {
                shells[n] = larger(shells[n], *shells_kept(sensing, pass.m, n));
            }
        }
        pass.first = window.first;
        pass.fields = window.last - window.first + 1;
        add_pass(passes, pass, shells + window.first, 1, kernel->columns->sense_pairs,
                 kernel->tiles->turn_pairs);
    }
}

void passes_list(Passes *passes, const Problem *problem, const TurningKernel *kernel,
                 Sensing *const *sensings, size_t density) {
    const Interaction *interactions = problem->interactions.items;
    TurningTask *task = &passes->task;
    passes->all.count = task->single_count = 0;
    passes->fields = task->grid_fields = 0;
    task->singles = passes->singles;
    task->has_pairs = false;
    add_own(passes, kernel);
    add_singles(passes, problem, kernel, sensings, density, false);
    add_singles(passes, problem, kernel, sensings, density, true);
    size_t merged = 0;
    for (size_t i = 0; i < problem->interactions.count; i++) {
        if (interactions[i].of == density && is_merged(problem, &interactions[i])) {
            passes->merged[merged++] = sensings[i];
        }
    }
    task->grid_fields = round_up(task->grid_fields, task->step);
    passes->shared = passes->all.count;
    for (size_t i = 0; i < problem->interactions.count; i++) {
        if (interactions[i].of == density && sensings[i]->pairs) {
            add_pairs(passes, kernel,
                      (TurningPass){.sensing = sensings[i],
                                    .adds = task->has_pairs,
                                    .merged = passes->merged,
                                    .merged_count = task->has_pairs ? 0 : merged});
            task->has_pairs = true;
        }
    }
}
