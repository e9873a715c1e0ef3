#include "agents/species/weights.h"

// Past 1, so that the interval holds every draw however that is rounded.
#define EVERY_DRAW 2.0F

// An insertion sort, which keeps equals in their order.
static void sort_by_order(WeightRequest *requests, size_t count) {
    for (size_t i = 1; i < count; i++) {
        for (WeightRequest *at = requests + i; at > requests && at[-1].order > at->order; at--) {
            const WeightRequest later = at[-1];
            at[-1] = *at;
            *at = later;
        }
    }
}

static void divide_draws(WeightRequest *requests, size_t count) {
    sort_by_order(requests, count);
    double total = 0;
    for (size_t i = 0; i < count; i++) {
        total += requests[i].weight;
    }
    double before = 0;
    for (size_t i = 0; i < count; i++) {
        const double after = before + requests[i].weight;
        *requests[i].result = requests[i].weight > 0
                                  ? (RuleWeight){1, (float)(before / total), (float)(after / total)}
                                  : (RuleWeight){0};
        before = after;
    }
}

// Direct alternate applies a rule at full strength, with its weight as the chance. A weight above
// 1 can raise the chance no further, and raises the strength, so that the mean is still the
// weighted sum.
void weights_combine(WeightRequests *requests, Combining combining) {
    if (combining == MONTE_CARLO) {
        divide_draws(requests->items, requests->count);
        return;
    }
    for (size_t i = 0; i < requests->count; i++) {
        const double weight = requests->items[i].weight;
        *requests->items[i].result = weight == 0 || combining == WEIGHTED_SUM
                                         ? (RuleWeight){(float)weight, 0, EVERY_DRAW}
                                         : (RuleWeight){(float)fmax(weight, 1), 0, (float)weight};
    }
}
