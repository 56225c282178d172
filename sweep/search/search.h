// A search places the points of one automatic curve, and gives them their blocks. It works in
// rounds, and each round reads only the results of the rounds before.
#pragma once

#include "sweep/search/curve_rounds.h"

// What a search is about. It does not change while the search runs.
typedef struct {
    const ws_question_t *question;
    ws_lattice_t lattice;
    ws_params_t *given;    // the values of its points, apart from that of the axis
    ws_attachment_t *code; // of a user's model, kept since it describes those values
    bool has_guess;        // the model has told it where to start
} ws_search_t;

// What a search keeps between rounds, beside its members. Start it zeroed.
typedef struct {
    int32_t refused_steps[WS_MAX_REFUSED_STEPS];
    size_t refused_count;
    ws_direction_t direction;
    bool has_curve;
    char failure[512]; // "" unless a plug-in has crashed or hung, which the search must end with
} ws_search_state_t;

// Creates a search along the question's axis, which must outlive it, and gives its first point and
// that point's step. Returns NULL if the model takes no value of the axis with the given ones.
ws_search_t *ws_search_new(const ws_question_t *question, const ws_model_t *model, uint64_t seed,
                           const ws_params_t *given, ws_point_t **point, int32_t *step,
                           ws_error_t *error);

// Destroys a search, which may be NULL.
void ws_search_destroy(ws_search_t *search);

// Returns the most points that a search for this question makes.
size_t ws_search_most_points(const ws_question_t *question);

// Runs one round, as ws_review_decide describes. The members have been allocated with ws_grow.
void ws_search_decide(const ws_search_t *search, ws_search_state_t *state, ws_member_t **members,
                      size_t *count);
