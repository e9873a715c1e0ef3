// Hands a job to the Python package, in a process of its own.
#pragma once

#include <jansson.h>

#include "base/error.h"

// Calls serve(request) in the module baitball.MODULE, and waits. The caller releases the answer, in
// which a number that is not finite is null. The request may be NULL, as Jansson leaves it when a
// name is not UTF-8; that is refused. Not collective.
//
// It uses the Python that BAITBALL_PYTHON names, or else the first that has what the module
// imports: the one beside the program, python3 on the PATH, and /usr/bin/python3. So `serve` may be
// begun again after an ImportError. A signal that ends the program raises KeyboardInterrupt in
// `serve`, and the program ends once that has tidied up.
bool python_call(const char *module, const json_t *request, json_t **answer, Error *error);
