// A sweep, expanded into its points.
#pragma once

#include "sweep/stop_rule.h"
#include "waveform/runtime/probe.h"

#define WS_NO_POSITION SIZE_MAX

typedef struct {
    char *series; // "" in a sweep without sections
    ws_point_t *point;
    ws_stop_rule_t rule;
    size_t next_on_curve; // the position of the point with the next higher SNR, if any
    ws_probe_t probe;     // for a point with users' code; see coordinator/server/probes.h
} ws_sweep_point_t;

// It owns all that it points to, except the names in `axes`.
typedef struct {
    ws_sweep_point_t *points;
    size_t point_count;
    const char **axes; // the keys that tell the points of a series apart
    size_t axis_count;
    uint64_t max_workers; // 0: no limit
    char *source;         // what the user wrote
    char warning[300];    // about its settings; may be empty
    bool is_probed;
    // A guest process that is older may have imported older modules, so none such runs its checks.
    int64_t submitted_ms;

    // These are kept up to date as points are added.
    ws_hash_t identity;     // of its points, their stop rules and their series, in order
    ws_attachment_t **code; // each file of users' code that a point runs
    size_t code_count;
    size_t bytes; // the memory that its points take in a coordinator before any starts, roughly
} ws_sweep_t;

// Creates a sweep without points.
ws_sweep_t *ws_sweep_new(void);

// Destroys the sweep and its points.
void ws_sweep_destroy(ws_sweep_t *sweep);

// Appends a point, and takes it over. Returns its entry, which is valid until the next call.
ws_sweep_point_t *ws_sweep_add(ws_sweep_t *sweep, const char *series, ws_point_t *point,
                               const ws_stop_rule_t *rule);

// Returns whether any point runs a user's code.
bool ws_sweep_has_code(const ws_sweep_t *sweep);

// Returns whether any point runs this file of users' code.
bool ws_sweep_runs_code(const ws_sweep_t *sweep, const ws_attachment_t *code);

// Returns whether the key is one of the sweep's axes.
bool ws_sweep_has_axis(const ws_sweep_t *sweep, const char *name);

// Makes the key an axis, unless it is one. The name must outlive the sweep.
void ws_sweep_add_axis(ws_sweep_t *sweep, const char *name);

// A point's name for people: "[K=9] ebn0_db=2.5".
typedef struct {
    char text[256];
} ws_label_t;

// Returns the name of the point at `position`, from its series and its values on the axes.
ws_label_t ws_sweep_label(const ws_sweep_t *sweep, size_t position);
