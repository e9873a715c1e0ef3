// The key tables as documentation.
#pragma once

#include "input/key.h"

typedef enum { REFERENCE_PLAIN, REFERENCE_MARKDOWN } ReferenceStyle;

void reference_add_section(const SectionType *type, ReferenceStyle style, Text *out);
