// What each worker has said of itself, and which machines are known but absent. It serves `status`
// only; the run queue has its own accounts.
#pragma once

#include "coordinator/server/model_check.h"

typedef struct {
    char text[WS_MAX_REMARK_BYTES + 1];
} ws_remark_t;

typedef struct {
    uint64_t worker_id;
    ws_machine_t machine;
    ws_remark_t version, system, rest_reason, note;
    ws_remark_t sits_out; // why it cannot compute some models
    bool is_present;
    int64_t left_ms; // on ws_clock_ms; 0 if that was before this coordinator started
} ws_roster_entry_t;

typedef struct ws_roster ws_roster_t;

// Creates an empty roster.
ws_roster_t *ws_roster_new(void);

// Destroys the roster. Does nothing for NULL.
void ws_roster_destroy(ws_roster_t *roster);

// Enters a machine that worked for an earlier coordinator, as absent.
void ws_roster_remember(ws_roster_t *roster, const char *machine);

// Enters a worker from its hello, in place of its machine's absent entry. The entry stays valid
// while it is present. A full roster forgets the machine that has been absent for longest.
ws_roster_entry_t *ws_roster_enter(ws_roster_t *roster, const ws_join_request_t *join,
                                   const ws_message_t *hello);

// Takes the reason for resting and the note from a heartbeat.
void ws_roster_entry_update(ws_roster_entry_t *entry, const ws_message_t *heartbeat);

// Marks a worker as absent. It is forgotten if it is local, or if its machine has another entry.
void ws_roster_leave(ws_roster_t *roster, ws_roster_entry_t *entry, bool is_local, int64_t now_ms);

// Returns the number of entries.
size_t ws_roster_count(const ws_roster_t *roster);

// Returns the entry at `index`.
const ws_roster_entry_t *ws_roster_entry(const ws_roster_t *roster, size_t index);
