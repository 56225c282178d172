// Exports for clients. Each is read from the database by a child process, which writes it to a
// pipe. A page is taken from the pipe when the client asks for it. The coordinator therefore holds
// only one page of an export at a time, and never waits for one.
#pragma once

#include "common/os/process.h"
#include "coordinator/server/gate.h"

// What a client wants exported.
typedef struct {
    uint64_t sweep_id;
    ws_verb_t form;       // WS_VERB_TABLE, or a verb for CSV or JSON
    size_t table_columns; // the width that WS_VERB_TABLE must fit; 0 for any
} ws_export_settings_t;

// Starts the child processes. The service knows no file format, so the program supplies this.
typedef struct {
    const void *context;
    // Starts a child with these three descriptors as its standard ones. The child writes the export
    // to its output. If it fails, it writes the reason to its errors and ends with a ws_exit_t.
    // Returns its id, or 0 with errno set.
    ws_pid_t (*start)(const void *context, const ws_export_settings_t *settings,
                      const int descriptors[3]);
} ws_exporter_t;

typedef struct ws_exports ws_exports_t;

// Creates an empty set of exports for the clients of the gate, which must outlive it.
ws_exports_t *ws_exports_new(ws_exporter_t exporter, ws_gate_t *gate);

// Ends the exports that are under way, and frees the set. Accepts NULL.
void ws_exports_destroy(ws_exports_t *exports);

// Returns whether the client may start another export. Large exports may fill only a part of the
// set, so that small ones never wait for them.
bool ws_exports_have_room(const ws_exports_t *exports, const ws_sender_t *client, bool is_large);

// Starts to export what is committed. Every reply will be a copy of `heading`, which holds the ids
// of the request and of the sweep.
bool ws_exports_start(ws_exports_t *exports, const ws_sender_t *client, const ws_message_t *heading,
                      const ws_export_settings_t *settings, bool is_large, ws_error_t *error);

// Answers a request with a page, a failure or WS_VERDICT_LATER. The reply is valid until the next
// call. Returns false if no export of that request is under way.
bool ws_exports_answer(ws_exports_t *exports, const ws_message_t *request, ws_message_t *reply);

// Ends the exports whose clients have received everything or have left.
void ws_exports_tidy(ws_exports_t *exports);
