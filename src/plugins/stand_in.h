// Lets a process that runs nothing read the resolved input of a run whose plug-ins it lacks. Each
// unknown section gets a type with the keys that stand in it. No call is collective.
#pragma once

#include "input/scenario.h"
#include "plugins/registry.h"

// For the rest of the process's life.
void stand_ins_allow(void);
bool stand_ins_are_allowed(void);

void stand_ins_add(const Document *document, SectionTest *is_section);

// NULL past the last.
const SectionType *stand_in_at(size_t number);
