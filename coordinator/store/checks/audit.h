// The work of `wavesweep verify`: it checks a database's checksums, and computes its results again.
// The unit of that is a range, which is the blocks from one stored prefix of a point to the next.
// Each range can be checked alone.
#pragma once

#include "coordinator/store/checks/integrity.h"
#include "coordinator/store/stored_point.h"

// What was found about one point.
typedef struct {
    sqlite3_int64 id;
    ws_point_t *point; // NULL if it cannot be computed, and is listed only for its damage
    bool is_damaged;   // its settings do not fit its identity
    size_t damaged_prefixes;
    uint64_t stored_blocks;
    // The blocks of the first range that was found wrong; both are 0 if none was.
    uint64_t wrong_from, wrong_to;
    const char *how; // what is wrong with them, or NULL
    char *failure;   // why the model failed on this machine, or NULL; that proves nothing wrong
} ws_audited_t;

typedef struct {
    ws_audited_t *points;
    size_t point_count;
    ws_damages_t damages; // in what `export` prints
    size_t checked_rows;  // against their checksums
    uint64_t chosen_blocks;
    size_t passed_over; // points that this program cannot compute
    ws_error_t why_passed_over;
} ws_findings_t;

typedef struct ws_audit ws_audit_t;

// Checks all checksums, compares the outcomes with the prefixes, and chooses what to compute: each
// point's last range, and a random `share` of the others. It does not need the database afterwards.
// Errors show in ws_database_is_ok.
ws_audit_t *ws_audit_new(ws_database_t *database, const ws_model_t *const *models, double share);

// Destroys the audit and its findings.
void ws_audit_destroy(ws_audit_t *audit);

// Computes the chosen ranges until none is left. Any number of threads may call it at once.
void ws_audit_work(ws_audit_t *audit);

// Returns how many blocks have been computed so far.
uint64_t ws_audit_done_blocks(const ws_audit_t *audit);

// Returns the findings. They include the wrong ranges once every call of ws_audit_work has
// returned.
const ws_findings_t *ws_audit_findings(const ws_audit_t *audit);
