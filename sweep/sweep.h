// A sweep, expanded into its points.
#pragma once

#include "sweep/search/search.h"
#include "waveform/runtime/probe.h"

#define WS_NO_POSITION SIZE_MAX
#define WS_NO_GROUP SIZE_MAX

typedef struct {
    char *series; // "" in a sweep without sections
    ws_point_t *point;
    ws_stop_rule_t rule;
    size_t next_on_curve; // the position of the next point towards fewer errors, if any
    ws_probe_t probe;     // for a point with users' code; see coordinator/server/probes.h

    const ws_question_t *question; // NULL unless its series has a target or an automatic axis
    size_t group;                  // WS_NO_GROUP if the point ends by itself
    int32_t step;                  // on the lattice of its group's search
} ws_sweep_point_t;

// Points that are reviewed together; see sweep/groups/member.h. They are the points of a search,
// the variants that `paired` keeps level, or one point with `precision_of`.
typedef struct {
    size_t *positions, count;
    ws_search_t *search; // or NULL
} ws_point_group_t;

// It owns all that it points to, except the names in `axes`.
typedef struct {
    ws_sweep_point_t *points;
    // A search lists only its first point. Those that it adds while it runs come after the listed
    // points of the sweep, in an order that depends on timing.
    size_t point_count, listed_count;
    size_t search_room; // how many points the searches may add
    bool has_room;      // `points` is as long as that, and no longer moves
    ws_point_group_t *groups;
    size_t group_count;
    bool is_paired;
    ws_question_t **questions;
    size_t question_count;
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

// Returns a copy of the question that lasts as long as the sweep.
const ws_question_t *ws_sweep_keep_question(ws_sweep_t *sweep, const ws_question_t *question);

// Gives the point that was added last a question of the sweep's.
void ws_sweep_ask(ws_sweep_t *sweep, const ws_question_t *question);

// Appends an automatic curve, which starts as its first point. `given` has the values of its other
// keys. Fails if the model refuses them.
bool ws_sweep_add_search(ws_sweep_t *sweep, const char *series, const ws_question_t *question,
                         const ws_model_t *model, uint64_t seed, const ws_params_t *given,
                         const ws_stop_rule_t *rule, ws_error_t *error);

// Puts a point into a group, which may be the next new one.
void ws_sweep_join_group(ws_sweep_t *sweep, size_t position, size_t group);

// Returns the most points that the sweep may come to have.
size_t ws_sweep_capacity(const ws_sweep_t *sweep);

// Makes room for that many. No point may be listed after this.
void ws_sweep_make_room(ws_sweep_t *sweep);

// Takes over a point that a group's search has made, and returns its position. If the group has had
// that step before, it keeps the earlier point. Returns WS_NO_POSITION if there is no room left.
size_t ws_sweep_add_found(ws_sweep_t *sweep, size_t group, ws_point_t *point, int32_t step);

// Returns the search that the point belongs to, or NULL.
const ws_search_t *ws_sweep_search_of(const ws_sweep_t *sweep, size_t position);

// Returns the point itself if it is listed, and otherwise the first point of its search.
size_t ws_sweep_listed_position(const ws_sweep_t *sweep, size_t position);

// Returns the probe of a point, which for a search is that of its first point.
const ws_probe_t *ws_sweep_probe(const ws_sweep_t *sweep, size_t position);

// Returns whether the point's `precision_of` or `target_of` names this figure.
bool ws_sweep_asks_about(const ws_sweep_point_t *entry, size_t figure);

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
