// The words that species and densities share.
#include "models/outcome/outcomes.h"

// Polarisation or rotation above the first is order, and both below the second are none.
#define ORDERED 0.65
#define DISORDERED 0.35

enum { MOST_TOLD = 5 };

void tell_motion(const RunHistory *history, const char *name, Text *line) {
    const double polarisation = history_last(history, name, "polarisation");
    const double rotation = history_last(history, name, "rotation");
    const bool turns = rotation > polarisation && rotation > DISORDERED;
    const double order = turns ? rotation : polarisation;
    const char *measure = turns ? "rotation" : "polarisation";
    text_add(line, "%s (%s %.2f",
             order > ORDERED      ? (turns ? "milling" : "heading one way")
             : order > DISORDERED ? (turns ? "partly milling" : "partly aligned")
                                  : "with no common heading",
             measure, order);
    const double first = history_first(history, name, measure);
    if (fabs(order - first) > 0.05) {
        text_add(line, ", from %.2f at the start", first);
    }
    text_add(line, ")");
}

void tell_each(const RunHistory *history, const SectionType *type,
               void (*tell)(const RunHistory *history, const char *name, Text *lines),
               Text *lines) {
    int count = 0;
    FOR_SECTIONS(section, &history->setup->scenario, type) {
        if (count++ < MOST_TOLD) {
            tell(history, section->name, lines);
        }
    }
    if (count > MOST_TOLD) {
        text_add(lines, "metrics.csv has the measures of %d more.\n", count - MOST_TOLD);
    }
}
