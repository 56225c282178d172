#include "sweep/sweep.h"

#include "common/memory.h"
#include "common/text.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

// The measured memory of one point in the sweep, the job, the queue and the record together.
enum { BOOKKEEPING_BYTES = 900 };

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
    free(sweep->points);
    free(sweep->axes);
    free(sweep->code);
    free(sweep->source);
    free(sweep);
}

static void extend_identity(ws_hash_t *identity, const ws_sweep_point_t *entry) {
    *identity = ws_hash(identity, &entry->point->identity, sizeof *identity);
    *identity = ws_stop_rule_hash(identity, &entry->rule);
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
                                .next_on_curve = WS_NO_POSITION};
    extend_identity(&sweep->identity, added);
    add_code(sweep, point->model->code);
    for (size_t i = 0; i < point->model->param_count; i++)
        if (ws_params_attachment(point->params, i) && point->model->params[i].format->is_code)
            add_code(sweep, ws_params_attachment(point->params, i));
    sweep->bytes += BOOKKEEPING_BYTES + strlen(series) + ws_point_bytes(point);
    return added;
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
