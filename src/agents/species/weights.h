// The three ways of combining weighted rules, from the virtual-ethology paper.
#pragma once

#include "agents/species/species.h"

// Each fish draws a number from 0 to 1 in each combining_time. A rule acts on it with `strength` if
// that number is in the rule's interval. Zero strength is a rule that is off.
typedef struct {
    float strength, from, to;
} RuleWeight;

// Where a rule's interval lies under Monte Carlo combining: 1 is the first. Those with no place of
// their own follow, in the order of the table.
typedef unsigned DrawOrder;
enum { IN_TABLE_ORDER = 1000 };

typedef struct {
    DrawOrder order;
    double weight;
    RuleWeight *result;
} WeightRequest;

typedef LIST(WeightRequest) WeightRequests;

// Fills each result. It may reorder the requests.
void weights_combine(WeightRequests *requests, Combining combining);

// The order in which the virtual-ethology paper lists its rules for Monte Carlo combining.
enum { DRAW_CONTAINMENT = 1, DRAW_ALIGNMENT, DRAW_AVOIDANCE, DRAW_COHESION, DRAW_SEPARATION };
