// The new points that one round of a search asks for, and where on its lattice they go.
#pragma once

#include "sweep/groups/member.h"
#include "sweep/search/lattice.h"

enum { WS_MAX_REFUSED_STEPS = 48, WS_MAX_NEW_POINTS = 64 };

typedef struct {
    int32_t step;
    double blocks; // its first goal
} ws_new_point_t;

// One round of a search. Its parts raise the goals of members, and add to the new points.
typedef struct {
    const ws_lattice_t *lattice;
    const ws_question_t *question;
    ws_member_t *members; // in the order of their steps
    size_t count;
    const int32_t *refused_steps; // at which the model has refused to make a point
    size_t refused_count;
    double first_stride; // the distance, in steps, at which to look beside the first point
    bool is_mirrored;    // see ws_round_mirror

    ws_new_point_t new_points[WS_MAX_NEW_POINTS];
    size_t new_count, most_new;
} ws_round_t;

// Asks for a point between two members, at the roundest free step within `slack` of `wanted`.
// Returns false if there is no free step between them, or the search has all the points it may
// have.
bool ws_place_between(ws_round_t *round, const ws_member_t *left, const ws_member_t *right,
                      double wanted, double slack, double blocks);

// Asks for a point about `stride` steps beyond a member, to the left if that is negative. It stays
// short of any member or refused step out there. Returns false if there is no room.
bool ws_place_beyond(ws_round_t *round, const ws_member_t *edge, double stride, double blocks);

// Returns the stride that doubles the last gap on one side of the members, with its sign.
double ws_doubled_stride(const ws_round_t *round, bool is_right);

// Reverses the members and the signs of their steps, so that an error rate that rises along its
// axis falls. A second call undoes that. New points always get their true steps.
void ws_round_mirror(ws_round_t *round);

// Returns whether it is still open which way the error rates go between two points at the ends of
// the round, whose rates these are.
bool ws_direction_is_open(const ws_round_t *round, ws_interval_t first, ws_interval_t last);
