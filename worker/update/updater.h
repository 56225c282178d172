// A worker's upgrade of itself, from the coordinator's offer to the start of the new program. In a
// program on trial it plays the other part, and ends the process with the verdict. Every function
// takes NULL for a worker that accepts no updates.
#pragma once

#include "protocol/connection.h"
#include "protocol/keys/release_key.h"
#include "waveform/model.h"

#include <signal.h>

typedef struct ws_updater ws_updater_t;

// Creates an updater that takes programs signed with this key. Returns NULL if the key is NULL.
ws_updater_t *ws_updater_new(const ws_release_key_t *key, const ws_model_t *const *models);

// Destroys the updater. In a program on trial it ends the process, so call it last.
void ws_updater_finish(ws_updater_t *updater);

// Sends the request that is due, if there is one. Call it often once the worker has joined.
void ws_updater_ask(ws_updater_t *updater, ws_connection_t *connection);

// Takes a WS_RELEASE_PART.
void ws_updater_take(ws_updater_t *updater, const ws_message_t *answer);

// Tells the updater how and why a connection has ended against the worker's will.
void ws_updater_lose_connection(ws_updater_t *updater, ws_connection_event_t end, const char *why);

// Returns whether the worker is to hand its work back and leave the farm, since a new program
// awaits ws_updater_upgrade or its own trial is over.
bool ws_updater_needs_leave(const ws_updater_t *updater);

// Tries the new program, and if that passes, puts it in place and becomes it. Returns whether this
// worker is to carry on, which a program on trial is not.
bool ws_updater_upgrade(ws_updater_t *updater, const volatile sig_atomic_t *is_stopping);

// Returns a line on the update for `status`, such as why it was refused, or "".
const char *ws_updater_note(const ws_updater_t *updater);
