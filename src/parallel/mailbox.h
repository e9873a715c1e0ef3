// A sparse exchange of fixed-size records. A rank need not know who will write to it, and pays
// only for the ranks that it talks to.
#pragma once

#include "parallel/team.h"

typedef struct Mailbox Mailbox;

// Both are collective.
Mailbox *mailbox_new(const Team *team, size_t record_size);
void mailbox_release(Mailbox *mailbox);

// Copies a record for `rank`, which may be this one.
void mailbox_post(Mailbox *mailbox, int rank, const void *record);

// Collective. Returns the records posted to this rank, in no fixed order. They stay valid until
// the next delivery.
const void *mailbox_deliver(Mailbox *mailbox, size_t *count);
