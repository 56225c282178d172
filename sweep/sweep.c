#include "sweep/sweep.h"

#include "common/memory.h"
#include "common/text.h"
#include "waveform/runtime/estimates.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

// The measured memory of one point in the sweep, the job, the queue and the record together.
enum { BOOKKEEPING_BYTES = 1000 };
// A search is charged for the entries of all the points that it may make, and for this many points.
enum { ENTRY_BYTES = 500, USUAL_SEARCH_POINTS = 16 };

ws_sweep_t *ws_sweep_new(void) {
    return ws_alloc(1, sizeof(ws_sweep_t));
}

void ws_sweep_destroy(ws_sweep_t *sweep) {
    if (!sweep)
        return;
    for (size_t i = 0; i < sweep->point_count; i++) {
        free(sweep->points[i].series);
        ws_point_destroy(sweep->points[i].point);
    }
    for (size_t i = 0; i < sweep->group_count; i++) {
        free(sweep->groups[i].positions);
        ws_search_destroy(sweep->groups[i].search);
    }
    for (size_t i = 0; i < sweep->question_count; i++)
        free(sweep->questions[i]);
    free(sweep->groups);
    free(sweep->questions);
    free(sweep->points);
    free(sweep->axes);
    free(sweep->code);
    free(sweep->source);
    free(sweep);
}

static void extend_identity(ws_hash_t *identity, const ws_sweep_point_t *entry) {
    *identity = ws_hash(identity, &entry->point->identity, sizeof *identity);
    *identity = ws_stop_rule_hash(identity, &entry->rule, entry->point->model);
    *identity = ws_hash(identity, entry->series, strlen(entry->series));
    if (entry->point->shape.replicas > 0) // they are its stop rule
        *identity = ws_hash(identity, &entry->point->shape.replicas, sizeof(uint64_t));
}

static void add_code(ws_sweep_t *sweep, ws_attachment_t *code) {
    if (!code || ws_sweep_runs_code(sweep, code))
        return;
    sweep->code = ws_grow(sweep->code, sweep->code_count, sizeof(ws_attachment_t *));
    sweep->code[sweep->code_count++] = code;
}

ws_sweep_point_t *ws_sweep_add(ws_sweep_t *sweep, const char *series, ws_point_t *point,
                               const ws_stop_rule_t *rule) {
    sweep->points = ws_grow(sweep->points, sweep->point_count, sizeof *sweep->points);
    ws_sweep_point_t *added = &sweep->points[sweep->point_count++];
    *added = (ws_sweep_point_t){.series = ws_strdup(series),
                                .point = point,
                                .rule = *rule,
                                .next_on_curve = WS_NO_POSITION,
                                .group = WS_NO_GROUP};
    sweep->listed_count++;
    extend_identity(&sweep->identity, added);
    add_code(sweep, point->model->code);
    for (size_t i = 0; i < point->model->param_count; i++)
        if (ws_params_attachment(point->params, i) && point->model->params[i].format->is_code)
            add_code(sweep, ws_params_attachment(point->params, i));
    sweep->bytes += BOOKKEEPING_BYTES + strlen(series) + ws_point_bytes(point);
    return added;
}

const ws_question_t *ws_sweep_keep_question(ws_sweep_t *sweep, const ws_question_t *question) {
    ws_question_t *kept = ws_alloc(1, sizeof *kept);
    *kept = *question;
    sweep->questions = ws_grow(sweep->questions, sweep->question_count, sizeof(ws_question_t *));
    sweep->questions[sweep->question_count++] = kept;
    return kept;
}

void ws_sweep_ask(ws_sweep_t *sweep, const ws_question_t *question) {
    ws_sweep_point_t *entry = &sweep->points[sweep->point_count - 1];
    const ws_model_t *model = entry->point->model;
    entry->question = question;
    char text[512];
    snprintf(text, sizeof text, "%s %d%d%d%d %a %s %a", model->params[question->axis].name,
             question->is_automatic, question->draws_curve, question->follows_figure,
             question->is_dense, question->top_fer, ws_estimate_name(model, question->figure).text,
             question->tolerance);
    sweep->identity = ws_hash(&sweep->identity, text, strlen(text));
    sweep->identity = ws_hash(&sweep->identity, question->targets,
                              question->target_count * sizeof *question->targets);
}

void ws_sweep_join_group(ws_sweep_t *sweep, size_t position, size_t group) {
    if (group == sweep->group_count)
        sweep->groups = ws_grow(sweep->groups, sweep->group_count++, sizeof *sweep->groups);
    ws_point_group_t *joined = &sweep->groups[group];
    joined->positions = ws_grow(joined->positions, joined->count, sizeof position);
    joined->positions[joined->count++] = position;
    sweep->points[position].group = group;
}

bool ws_sweep_add_search(ws_sweep_t *sweep, const char *series, const ws_question_t *question,
                         const ws_model_t *model, uint64_t seed, const ws_params_t *given,
                         const ws_stop_rule_t *rule, ws_error_t *error) {
    ws_point_t *point = NULL;
    int32_t step = 0;
    ws_search_t *search = ws_search_new(question, model, seed, given, &point, &step, error);
    if (!search)
        return false;
    ws_sweep_add(sweep, series, point, rule)->step = step;
    ws_sweep_ask(sweep, question);
    ws_sweep_join_group(sweep, sweep->point_count - 1, sweep->group_count);
    sweep->groups[sweep->group_count - 1].search = search;
    sweep->search_room += ws_search_most_points(question);
    sweep->bytes += ws_search_most_points(question) * ENTRY_BYTES +
                    USUAL_SEARCH_POINTS * (BOOKKEEPING_BYTES + ws_point_bytes(point));
    return true;
}

size_t ws_sweep_capacity(const ws_sweep_t *sweep) {
    return sweep->listed_count + sweep->search_room;
}

void ws_sweep_make_room(ws_sweep_t *sweep) {
    if (!sweep->has_room && sweep->search_room > 0)
        sweep->points = ws_resize(sweep->points, ws_sweep_capacity(sweep), sizeof *sweep->points);
    sweep->has_room = true;
}

size_t ws_sweep_add_found(ws_sweep_t *sweep, size_t group, ws_point_t *point, int32_t step) {
    const ws_point_group_t *found_in = &sweep->groups[group];
    size_t position = WS_NO_POSITION;
    for (size_t i = 0; i < found_in->count; i++)
        if (sweep->points[found_in->positions[i]].step == step)
            position = found_in->positions[i];
    if (position != WS_NO_POSITION || sweep->point_count == ws_sweep_capacity(sweep)) {
        ws_point_destroy(point);
        return position;
    }
    const ws_sweep_point_t *first = &sweep->points[found_in->positions[0]];
    sweep->points[sweep->point_count] = (ws_sweep_point_t){.series = ws_strdup(first->series),
                                                           .point = point,
                                                           .rule = first->rule,
                                                           .next_on_curve = WS_NO_POSITION,
                                                           .question = first->question,
                                                           .step = step};
    ws_sweep_join_group(sweep, sweep->point_count, group);
    return sweep->point_count++;
}

const ws_search_t *ws_sweep_search_of(const ws_sweep_t *sweep, size_t position) {
    const size_t group = sweep->points[position].group;
    return group != WS_NO_GROUP ? sweep->groups[group].search : NULL;
}

size_t ws_sweep_listed_position(const ws_sweep_t *sweep, size_t position) {
    return position < sweep->listed_count
               ? position
               : sweep->groups[sweep->points[position].group].positions[0];
}

const ws_probe_t *ws_sweep_probe(const ws_sweep_t *sweep, size_t position) {
    return &sweep->points[ws_sweep_listed_position(sweep, position)].probe;
}

bool ws_sweep_asks_about(const ws_sweep_point_t *entry, size_t figure) {
    for (size_t i = 0; i < entry->rule.precise_count; i++)
        if (entry->rule.precise_figures[i] == figure)
            return true;
    return entry->question && entry->question->target_count > 0 &&
           entry->question->figure == figure;
}

bool ws_sweep_has_axis(const ws_sweep_t *sweep, const char *name) {
    for (size_t i = 0; i < sweep->axis_count; i++)
        if (strcmp(sweep->axes[i], name) == 0)
            return true;
    return false;
}

void ws_sweep_add_axis(ws_sweep_t *sweep, const char *name) {
    if (ws_sweep_has_axis(sweep, name))
        return;
    sweep->axes = ws_grow(sweep->axes, sweep->axis_count, sizeof *sweep->axes);
    sweep->axes[sweep->axis_count++] = name;
}

ws_label_t ws_sweep_label(const ws_sweep_t *sweep, size_t position) {
    const ws_sweep_point_t *entry = &sweep->points[position];
    const ws_point_t *point = entry->point;
    ws_label_t label = {""};
    if (*entry->series)
        ws_text_append(label.text, sizeof label.text, "[%s] ", entry->series);
    if (ws_sweep_has_axis(sweep, "seed"))
        ws_text_append(label.text, sizeof label.text, "seed=%" PRIu64 " ", point->seed);
    for (size_t i = 0; i < point->model->param_count; i++) {
        const char *name = point->model->params[i].name;
        if (ws_sweep_has_axis(sweep, name) && ws_params_is_set(point->params, i))
            ws_text_append(label.text, sizeof label.text, "%s=%s ", name,
                           ws_params_text(point->params, i));
    }
    if (!*ws_text_trim(label.text))
        ws_text_append(label.text, sizeof label.text, "%s", point->model->name);
    return label;
}

bool ws_sweep_has_code(const ws_sweep_t *sweep) {
    return sweep->code_count > 0;
}

bool ws_sweep_runs_code(const ws_sweep_t *sweep, const ws_attachment_t *code) {
    for (size_t i = 0; i < sweep->code_count; i++)
        if (sweep->code[i] == code)
            return true;
    return false;
}
