// One step of one species, as the steering kernel is given it.
//
// Each lane of a vector is one fish. A block of consecutive fish first gathers the candidates near
// its bounding box; then every lane takes them one by one, in the order of the spatial hash. A
// fish's sums therefore have the same bits whatever the width of the vectors.
#pragma once

#include "agents/neighbours/scan.h"
#include "agents/core/surroundings.h"
#include "agents/core/weights.h"
#include "agents/obstacles/obstacles.h"
#include "base/instruction_set.h"

typedef struct RuleContext RuleContext;
typedef struct BlockStep BlockStep; // in kernel/block_step.h

// What is done for a block, in this order. Each stage fills the member of BlockStep that is named.
enum {
    SENSE,  // `sums`, over its neighbours
    STEER,  // `intent`
    PROPEL, // `velocity`; unless a rule does so, the acceleration is added to the old one
    ADJUST, // `velocity` again
    CARRY,  // `course`, which is at first that velocity and the current
    SETTLE, // nothing: the fish have moved
    STAGES_OF_BLOCK
};

typedef void BlockStage(BlockStep *step, const RuleContext *context);

typedef struct {
    BlockStage *run;
    const RuleContext *context;
} StageCall;

// Animals that a rule looks at.
typedef struct {
    Neighbours neighbours;
    const float *reaches; // if not NULL, how far each of job.own looks; never beyond their reach
} Watched;

// Adds candidates of another species to the block's sums, as if they were of its own.
typedef void JoinSchool(BlockStep *step, const RuleContext *context, const Candidates *list,
                        float weight);

// Set by the rule that makes the species school, if there is one. With any reach, its first stage
// must set the sums.
typedef struct {
    double reach;
    JoinSchool *join;
    const RuleContext *context;
} JobSchooling;

typedef struct {
    const Species *species;
    Neighbours own; // with no reach, unless a rule gives it one
    Geometry geometry;
    FishArray *moved; // receives own.fish[i] at i - first_owned
    size_t first_owned;
    RandomKey key;

    float dt, cruise_speed, max_speed, max_acceleration, responsiveness;
    float least_speed; // a sum of velocities below this has cancelled
    bool is_blind;
    float blind_edge; // the cosine of the angle from the heading at which sight ends

    bool drifts;
    float surface_flow[AXES], shear[AXES], shear_depth;

    const Surroundings *surroundings; // or NULL
    float bubble_range;               // no rule heeds bubbles from further off
    const Obstacles *obstacles;       // or NULL
    // No piece further from a fish can matter to it in this step, or stop it:
    double obstacle_range, collision_range;
    float top_speed; // over the ground, for which those were worked out

    JobSchooling schooling;

    // These keep their memory from step to step.
    struct {
        LIST(StageCall) stages[STAGES_OF_BLOCK];
        LIST(Watched) watched;
        WeightRequests weights;
    } lists;
} SteeringJob;

// Returns the number by which gather_watched finds them.
static inline size_t job_watch(SteeringJob *job, Watched watched) {
    LIST_PUSH(job->lists.watched, watched);
    return job->lists.watched.count - 1;
}

static inline void job_heed_bubbles(SteeringJob *job, float range) {
    job->bubble_range = range > job->bubble_range ? range : job->bubble_range;
}

// `result` is filled once all rules are prepared. Returns whether the weight is above zero.
static inline bool job_weigh(SteeringJob *job, DrawOrder order, double weight, RuleWeight *result) {
    LIST_PUSH(job->lists.weights, (WeightRequest){order, weight, result});
    return weight > 0;
}

typedef struct {
    Scan scan;
    Neighbours neighbours; // as far as this row looks
} WatchedScan;

// One thread's working space. Zero-initialise, but for `watched`, which holds one scan for each.
typedef struct {
    Scan own;
    WatchedScan *watched;
    HazardBoxes bubbles; // those near the row
    BoxNumbers pieces;   // of the obstacles near the block
    LIST(char) scratch;  // for any stage
    int64_t not_finite;  // fish whose motion or alarm has ceased to be finite
} Workspace;

// Steers and moves the fish of a row, and notes its work. Returns the sum of their neighbours.
typedef int64_t SteerRow(const SteeringJob *job, Row *row, Workspace *workspace);
SteerRow steer_row_portable, steer_row_avx2, steer_row_avx512;
