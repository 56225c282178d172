// A machine's side of joining a farm and of leaving it. Each call makes a connection of its own,
// and waits for the answer.
#pragma once

#include "protocol/address.h"
#include "protocol/keys/key.h"

typedef enum {
    WS_ANSWER_DONE,
    WS_ANSWER_NOT_ADMITTED, // the coordinator does not know the key with which it was asked
    WS_ANSWER_NOT_DONE,     // it cannot be reached, or has declined, so nothing has changed
    WS_ANSWER_LOST,         // it may or may not have done what was asked
} ws_membership_answer_t;

typedef struct {
    char text[WS_MAX_NAME_BYTES + 1];
} ws_key_name_t;

// Finds out whether the coordinator lets this key connect, be it a machine's or an invitation's.
ws_membership_answer_t ws_membership_knock(const ws_address_t *address, const ws_key_t *key,
                                           ws_error_t *error);

// Asks under which name the coordinator admits this key.
ws_membership_answer_t ws_membership_ask_name(const ws_address_t *address, const ws_key_t *key,
                                              ws_key_name_t *name, ws_error_t *error);

// Asks, with an invitation's key, that `key` be admitted under `name`, and repeats that a few times
// if the answer is lost. With `takes_other_name`, a name that is taken gets a number.
ws_membership_answer_t ws_membership_enrol(const ws_address_t *address, const ws_key_t *invitation,
                                           const ws_key_t *key, bool takes_other_name,
                                           ws_key_name_t *name, ws_error_t *error);

// Asks that this key be admitted no longer.
ws_membership_answer_t ws_membership_resign(const ws_address_t *address, const ws_key_t *key,
                                            ws_error_t *error);
