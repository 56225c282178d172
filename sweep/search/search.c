#include "sweep/search/search.h"

#include "common/memory.h"
#include "common/os/background.h"
#include "common/text.h"
#include "sweep/search/threshold_round.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    // These are several times what a search usually takes.
    CURVE_POINTS = 96,
    DENSE_POINTS = 256,
    RANGE_POINTS = 24,
    POINTS_PER_TARGET = 24,
    // How far from its first point a search looks next, with a guess of the model's and without.
    GUESSED_STRIDE = 2 * WS_STEPS_PER_UNIT,
    BLIND_STRIDE = 8 * WS_STEPS_PER_UNIT,
    // If the model refuses the start, whole units to either side are tried, this far out.
    FURTHEST_START_UNITS = 64,
};

size_t ws_search_most_points(const ws_question_t *question) {
    return (question->is_dense      ? DENSE_POINTS
            : question->draws_curve ? CURVE_POINTS
                                    : RANGE_POINTS) +
           POINTS_PER_TARGET * question->target_count;
}

static ws_point_t *point_at(const ws_search_t *search, const ws_model_t *model, uint64_t seed,
                            int32_t step, ws_error_t *error) {
    ws_params_t *given = ws_params_copy(search->given);
    const ws_number_text_t value = ws_format_real(ws_lattice_value(&search->lattice, step));
    ws_point_t *point = ws_params_parse(given, search->question->axis, value.text, error)
                            ? ws_point_new(model, seed, given, error)
                            : NULL;
    ws_params_destroy(given);
    return point;
}

// A crash or a time limit may depend on the machine, so it must not steer the search.
static bool is_refusal(const ws_model_t *model, const ws_error_t *error) {
    return !ws_model_is_plugin(model) || error->is_bad_input;
}

// Returns false if the model has failed, rather than made or refused the point.
static bool try_step(const ws_search_t *search, const ws_model_t *model, uint64_t seed,
                     int32_t step, ws_point_t **point, ws_error_t *failure) {
    ws_error_t error;
    *point = point_at(search, model, seed, step, &error);
    if (*point || is_refusal(model, &error))
        return true;
    *failure = error;
    ws_error_prefix(failure, "at %s=%s", model->params[search->question->axis].name,
                    ws_format_real(ws_lattice_value(&search->lattice, step)).text);
    return false;
}

// The refusal is that of the start itself, since it is most likely about another key.
static ws_point_t *first_point(const ws_search_t *search, const ws_model_t *model, uint64_t seed,
                               int32_t *step, ws_error_t *error) {
    const ws_lattice_t *lattice = &search->lattice;
    *step = lattice->start;
    ws_point_t *point = point_at(search, model, seed, *step, error);
    bool ok = point || is_refusal(model, error);
    for (int nth = 2; ok && !point && nth <= 2 * FURTHEST_START_UNITS + 1; nth++) {
        const int64_t other =
            lattice->start + (int64_t)(nth % 2 ? -1 : 1) * (nth / 2) * WS_STEPS_PER_UNIT;
        if (other < lattice->low || other > lattice->high || ws_background_is_abandoned())
            continue;
        *step = (int32_t)other;
        ok = try_step(search, model, seed, *step, &point, error);
    }
    return point;
}

static void move_to_guess(ws_search_t *search, ws_point_t **point, int32_t *step) {
    const ws_model_t *model = (*point)->model;
    const double guess = ws_lattice_step_of(
        &search->lattice, model->waterfall_guess((*point)->params, search->question->axis));
    const double whole = round(guess / WS_STEPS_PER_UNIT) * WS_STEPS_PER_UNIT;
    ws_error_t ignored;
    ws_point_t *guessed = whole >= search->lattice.low && whole <= search->lattice.high
                              ? point_at(search, model, (*point)->seed, (int32_t)whole, &ignored)
                              : NULL;
    if (!guessed)
        return;
    ws_point_destroy(*point);
    *point = guessed;
    *step = (int32_t)whole;
    search->has_guess = true;
}

ws_search_t *ws_search_new(const ws_question_t *question, const ws_model_t *model, uint64_t seed,
                           const ws_params_t *given, ws_point_t **point, int32_t *step,
                           ws_error_t *error) {
    ws_search_t *search = ws_alloc(1, sizeof *search);
    search->question = question;
    search->given = ws_params_copy(given);
    search->code = model->code;
    ws_attachment_keep(search->code);
    *point = NULL;
    if (ws_lattice_of(&search->lattice, &model->params[question->axis], error)) {
        if (question->is_dense)
            search->lattice.finest = WS_STEPS_PER_UNIT;
        *point = first_point(search, model, seed, step, error);
    }
    if (!*point) {
        ws_search_destroy(search);
        return NULL;
    }
    if (model->waterfall_guess)
        move_to_guess(search, point, step);
    return search;
}

void ws_search_destroy(ws_search_t *search) {
    if (!search)
        return;
    ws_params_destroy(search->given);
    ws_attachment_release(search->code);
    free(search);
}

static bool draw_curve(ws_round_t *round, ws_span_t *span, ws_search_state_t *state) {
    if (round->question->follows_figure ? ws_figure_curve_round(round, span)
                                        : ws_error_curve_round(round, span, &state->direction))
        return true;
    bool goes_on = false;
    for (size_t i = span->first; i <= span->last; i++)
        goes_on |= ws_member_follow_rule(&round->members[i], INFINITY);
    return goes_on;
}

// A search for thresholds keeps all its points, since its result may rest on any of them.
static void end_members(const ws_round_t *round, const ws_span_t *span) {
    const ws_question_t *question = round->question;
    for (size_t i = 0; i < round->count; i++) {
        ws_member_t *member = &round->members[i];
        const bool is_at_limit = member->blocks >= ws_member_most_blocks(member);
        if (member->end != WS_INCOMPLETE)
            continue;
        if (question->target_count == 0 && (i < span->first || i > span->last))
            member->end = WS_SKIPPED;
        else if (question->draws_curve && member->verdict != WS_INCOMPLETE)
            member->end = member->verdict;
        else if (is_at_limit)
            member->end = member->point->shape.replicas > 0 ? WS_MAX_REPLICAS : WS_MAX_FRAMES;
        else
            member->end = WS_SEARCHED;
    }
}

// Returns whether the search goes on, and otherwise ends its members.
static bool plan_round(ws_round_t *round, ws_search_state_t *state) {
    const ws_question_t *question = round->question;
    ws_span_t span = {0, round->count - 1};
    bool has_failed = false, goes_on = false;
    for (size_t i = 0; i < round->count; i++)
        has_failed |= round->members[i].end != WS_INCOMPLETE;
    if (!has_failed && question->draws_curve && !state->has_curve &&
        draw_curve(round, &span, state))
        return true;
    state->has_curve = true;
    for (size_t i = 0; !has_failed && i < question->target_count; i++)
        goes_on |= ws_threshold_round(round, question->targets[i]);
    if (!goes_on)
        end_members(round, &span);
    return goes_on;
}

static void insert(ws_member_t **members, size_t *count, ws_point_t *point,
                   const ws_new_point_t *wanted, bool follows_rule) {
    ws_member_t added = {.point = point,
                         .rule = (*members)->rule,
                         .question = (*members)->question,
                         .position = SIZE_MAX,
                         .step = wanted->step};
    ws_member_start(&added);
    if (follows_rule)
        ws_member_follow_rule(&added, wanted->blocks);
    else
        ws_member_grow(&added, wanted->blocks);
    *members = ws_grow(*members, *count, sizeof added);
    size_t index = (*count)++;
    for (; index > 0 && (*members)[index - 1].step > added.step; index--)
        (*members)[index] = (*members)[index - 1];
    (*members)[index] = added;
}

// A round whose only new points are refused leaves no goal to run to, so the next comes at once.
void ws_search_decide(const ws_search_t *search, ws_search_state_t *state, ws_member_t **members,
                      size_t *count) {
    const ws_question_t *question = search->question;
    const size_t room = WS_MIN(ws_search_most_points(question) - *count,
                               WS_MAX_REFUSED_STEPS - state->refused_count);
    ws_round_t round = {.lattice = &search->lattice,
                        .question = question,
                        .members = *members,
                        .count = *count,
                        .refused_steps = state->refused_steps,
                        .refused_count = state->refused_count,
                        .first_stride = search->has_guess ? GUESSED_STRIDE : BLIND_STRIDE,
                        .most_new = WS_MIN(room, (size_t)WS_MAX_NEW_POINTS)};
    if (!plan_round(&round, state))
        return;
    const ws_point_t *example = (*members)->point;
    for (size_t i = 0; i < round.new_count && !ws_background_is_abandoned(); i++) {
        ws_error_t failure;
        ws_point_t *point = NULL;
        if (!try_step(search, example->model, example->seed, round.new_points[i].step, &point,
                      &failure)) {
            snprintf(state->failure, sizeof state->failure, "its search failed %.480s",
                     failure.text);
            return;
        }
        if (point)
            insert(members, count, point, &round.new_points[i],
                   !state->has_curve && !question->follows_figure);
        else
            state->refused_steps[state->refused_count++] = round.new_points[i].step;
    }
}
