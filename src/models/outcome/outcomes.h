// What each model says of a run, as for Model.tell_outcome.
#pragma once

#include "run/output/history.h"

void tell_agents_outcome(const RunHistory *history, Text *lines);
void tell_kinetic_outcome(const RunHistory *history, Text *lines);
void tell_coupled_outcome(const RunHistory *history, Text *lines);
void tell_body_outcome(const RunHistory *history, Text *lines);

// Appends how the species or density moves, with the measure that shows it: "milling (rotation
// 0.91, from 0.02 at the start)".
void tell_motion(const RunHistory *history, const char *name, Text *line);

// Calls `tell` for the first few sections of a type, and counts the rest in a line.
void tell_each(const RunHistory *history, const SectionType *type,
               void (*tell)(const RunHistory *history, const char *name, Text *lines), Text *lines);

// `density` names the one that the pod hunts, or is NULL.
void tell_hunt(const RunHistory *history, const char *density, Text *lines);

// Says which species ate how many of this one, if any eats it.
void tell_predation(const RunHistory *history, const char *name, Text *lines);
