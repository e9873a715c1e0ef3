// Tells of a swimming body: its stroke, its thrust, and whether its mesh stayed sound.
#include "models/outcome/outcomes.h"

static Phrase quantity(const RunHistory *history, const char *name) {
    return meaning_value(meaning_of(history->meanings, name), history_last(history, "", name));
}

static Phrase share(const RunHistory *history, const char *name) {
    return readable_share(history_last(history, "", name));
}

static void tell_propulsion(const RunHistory *history, Text *lines) {
    const double sustained = history_last(history, "", "sustained_speed");
    if (!isnan(sustained)) {
        text_add(lines, "At %s its flukes give a thrust of %s for %s, against a drag of %s.\n",
                 quantity(history, "swim_speed").chars, quantity(history, "thrust").chars,
                 quantity(history, "power").chars, quantity(history, "drag").chars);
        text_add(lines, "The stroke sustains %s.\n",
                 sustained > 0 ? quantity(history, "sustained_speed").chars : "no speed");
    }
}

void tell_body_outcome(const RunHistory *history, Text *lines) {
    const double strokes = history_last(history, "", "strokes");
    text_add(lines, "A body of %s, with %s nodes, made %s.\n", quantity(history, "volume").chars,
             quantity(history, "nodes").chars,
             strokes > 0 ? readable_count(strokes, "whole stroke").chars : "no whole stroke");
    if (strokes > 0) {
        text_add(lines,
                 "Its flukes' tips travel %s from peak to peak, at a Strouhal number of %s.\n",
                 quantity(history, "fluke_tip.travel").chars, quantity(history, "strouhal").chars);
    }
    if (strokes > 0 && !isnan(history_last(history, "", "trunk.travel"))) {
        text_add(lines, "Its trunk recoils by %s of its length.\n",
                 share(history, "trunk.amplitude").chars);
    }
    tell_propulsion(history, lines);
    const double flipped = history_last(history, "", "flipped_triangles");
    text_add(lines, "At worst, an edge's length changed by %s and the volume by %s; %s flipped.\n",
             share(history, "largest_strain").chars, share(history, "largest_volume_change").chars,
             flipped > 0 ? readable_count(flipped, "triangle").chars : "no triangle");
}
