// Checks a database by computing its spans again. A span runs from one stored prefix of a point to
// the next, so each can be checked alone.
#pragma once

#include "coordinator/store/checks/integrity.h"
#include "coordinator/store/stored_point.h"

typedef struct {
    sqlite3_int64 id;
    ws_point_t *point; // NULL if it cannot be computed, and is listed only for its damage
    bool is_damaged;   // its settings do not fit its identity
    size_t damaged_prefixes;
    uint64_t stored_blocks;
    // The first span that is wrong, as far as the check went; both are 0 if none is.
    uint64_t wrong_from, wrong_to;
    const char *how;
    char *failure; // why the model failed on this machine, or NULL; that proves nothing wrong
} ws_audited_t;

typedef struct {
    ws_audited_t *points;
    size_t point_count;
    ws_damages_t damages; // of what `export` prints
    size_t checked_rows;  // against their checksums
    uint64_t chosen_blocks;
    size_t passed_over; // points that this program cannot compute
    ws_error_t why_passed_over;
} ws_findings_t;

typedef struct ws_audit ws_audit_t;

// Reads each point's last span and a random `share` of the others, checks all checksums, and
// compares the outcomes with the prefixes. After this it needs the database no more; errors show in
// ws_database_is_ok.
ws_audit_t *ws_audit_new(ws_database_t *database, const ws_model_t *const *models, double share);
void ws_audit_destroy(ws_audit_t *audit);

// Computes spans until none is left. Any number of threads may call it at once.
void ws_audit_work(ws_audit_t *audit);
uint64_t ws_audit_done_blocks(const ws_audit_t *audit);

// The wrong spans are known once all work has returned.
const ws_findings_t *ws_audit_findings(const ws_audit_t *audit);
