#include "agents/species/step_limits.h"

// So that 0.15 / 3 counts as 0.05.
#define ROUND_OFF (1 + 1e-9)

static void take_in(StepLimits *limits, double usual, StepLimit *least, StepLimit limit) {
    limits->usual = limits->usual > 0 ? fmin(limits->usual, usual) : usual;
    *least = least->section && least->longest <= limit.longest ? *least : limit;
}

void step_follow(StepLimits *limits, double usual, StepLimit needed) {
    take_in(limits, usual, &limits->needed, needed);
}

void step_advise(StepLimits *limits, double usual, StepLimit advised) {
    take_in(limits, usual, &limits->advised, advised);
}

double step_choose(const StepLimits *limits, double frame_rate) {
    const double most = ROUND_OFF * (limits->usual > 0 ? limits->usual : USUAL_STEP);
    if (!isnan(frame_rate)) {
        return 1 / (frame_rate * ceil(1 / (frame_rate * most)));
    }
    const double per_decade = pow(10, -floor(log10(most)));
    const double digits = most * per_decade;
    return (digits >= 5 ? 5 : digits >= 2.5 ? 2.5 : digits >= 2 ? 2 : 1) / per_decade;
}

static bool is_within(StepLimit limit, const Section *run, const char *verdict, Error *error) {
    if (!limit.section || section_real(run, "dt") <= limit.longest * ROUND_OFF) {
        return true;
    }
    const double last_digit = pow(10, floor(log10(limit.longest)) - 2);
    return FAIL_KEY(error, run, "dt",
                    "the step is too long for %s.%s, %s; write at most %.3g, or auto",
                    limit.section->heading, limit.key, verdict,
                    last_digit * floor(limit.longest * ROUND_OFF / last_digit));
}

bool step_check(const StepLimits *limits, const Section *run, Text *warnings, Error *error) {
    Error advice;
    if (!is_within(limits->advised, run, "so each step overshoots", &advice)) {
        text_add(warnings, "%s\n", advice.message);
    }
    return is_within(limits->needed, run, "and would decide the results", error);
}
