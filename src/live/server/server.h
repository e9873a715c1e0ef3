// Serves the page to its owner alone: on loopback, under a random token, and to no other origin.
#pragma once

#include <jansson.h>

#include "base/text.h"

typedef struct Server Server;

typedef struct {
    const char *name;     // after the token
    const char *argument; // the query's `value`; "" without one
    bool is_post;
} Request;

// Called on the server's one thread. Fills the body and returns its media type, or NULL if there is
// no such thing.
typedef const char *Responder(void *context, const Request *request, Text *body);

// NULL on failure. It prints the address and how to reach it.
Server *server_start(int port, Responder *respond, void *context, Error *error);
void server_stop(Server *server);

// Takes over the value, and returns the media type.
const char *respond_with_json(json_t *value, Text *body);

// The page's files, which the build embeds. The list ends with a NULL name.
typedef struct {
    const char *name;
    const unsigned char *bytes;
    size_t size;
} PageFile;

extern const PageFile page_files[];
