// Tables and exports for clients. A process of its own reads each from the database and writes it
// to a pipe, from which a page is taken when the client asks. So the coordinator holds one page of
// an export at a time, and waits for none.
#pragma once

#include "coordinator/server/gate.h"

typedef struct ws_exports ws_exports_t;

// For the database at that path, and the clients of that gate, which must outlive it.
ws_exports_t *ws_exports_new(const char *path, ws_gate_t *gate);

// Ends those that are under way.
void ws_exports_destroy(ws_exports_t *exports);

// Whether another can start. Small ones keep places of their own, so that they never wait for large
// ones.
bool ws_exports_have_room(const ws_exports_t *exports, const ws_sender_t *client, bool is_large);

// Starts to render what is committed. `heading` is that of the replies, with the request's and the
// sweep's ids.
bool ws_exports_start(ws_exports_t *exports, const ws_sender_t *client, const ws_message_t *heading,
                      ws_verb_t form, bool is_large, ws_error_t *error);

// Answers a request with a page, a failure or WS_VERDICT_LATER. The reply is valid until the next
// call. Returns false if no export of that request is under way.
bool ws_exports_answer(ws_exports_t *exports, const ws_message_t *request, ws_message_t *reply);

// Ends those whose clients have had all, or have left.
void ws_exports_tidy(ws_exports_t *exports);
