#include "sweep/groups/pairing.h"

#include "common/memory.h"
#include "common/text.h"

#include <czmq.h>
#include <inttypes.h>

enum {
    // A point with a fixed number of frames gets smaller blocks if it would have fewer than this.
    WANTED_BLOCKS = 2 * WS_LEAST_SPREAD_BLOCKS,
    SMALLEST_BLOCK_FRAMES = 32, // the kernels work on so many frames at once
};

static int find_block_frames(const ws_model_t *model) {
    const int index = ws_param_find(model->params, model->param_count, "block_frames");
    return index >= 0 && model->params[index].type == WS_PARAM_INTEGER && !model->plan ? index : -1;
}

static bool has_fixed_blocks(const ws_sweep_point_t *entry, const ws_series_t *series,
                             size_t count) {
    const ws_model_t *model = entry->point->model;
    const int index = find_block_frames(model);
    while (count > 1 && strcmp(series->section->name, entry->series) != 0)
        series++, count--;
    return index < 0 || ws_series_setting(series, &model->params[index]);
}

// The slowest variant has the smallest blocks, and those suit the others too.
uint64_t ws_pairing_block_frames(const ws_sweep_t *unpaired, const ws_series_t *series,
                                 size_t count) {
    uint64_t size = UINT64_MAX, frames = UINT64_MAX;
    const char *checked = NULL;
    for (const ws_sweep_point_t *entry = unpaired->points;
         entry < unpaired->points + unpaired->point_count; entry++) {
        if (entry->point->model->plan)
            continue;
        if ((!checked || !streq(checked, entry->series)) && has_fixed_blocks(entry, series, count))
            return entry->point->shape.block_frames;
        checked = entry->series;
        size = WS_MIN(size, entry->point->shape.block_frames);
        frames = WS_MIN(frames, entry->rule.frames ? entry->rule.frames : entry->rule.max_frames);
    }
    if (!checked)
        return 1;
    while (size % 2 == 0 && size / 2 >= SMALLEST_BLOCK_FRAMES && size * WANTED_BLOCKS > frames)
        size /= 2;
    return size;
}

bool ws_pairing_set_block_frames(const ws_model_t *model, ws_params_t *given, uint64_t block_frames,
                                 ws_error_t *error) {
    const int index = block_frames > 0 ? find_block_frames(model) : -1;
    return index < 0 || ws_params_is_set(given, (size_t)index) ||
           ws_params_parse(given, (size_t)index, ws_format_real((double)block_frames).text, error);
}

void ws_pairing_set_least_frames(ws_stop_rule_t *rule, const ws_model_t *model,
                                 uint64_t block_frames) {
    if (!model->plan && rule->frames == 0 && rule->min_blocks < WS_LEAST_SPREAD_BLOCKS)
        rule->min_frames = WS_MAX(rule->min_frames,
                                  WS_MIN(WS_LEAST_SPREAD_BLOCKS * block_frames, rule->max_frames));
}

bool ws_pairing_check(const ws_sweep_t *sweep, ws_error_t *error) {
    size_t first = WS_NO_POSITION;
    for (size_t i = 0; i < sweep->point_count; i++) {
        const ws_point_t *point = sweep->points[i].point;
        if (point->model->plan)
            continue;
        first = WS_MIN(first, i);
        const uint64_t size = sweep->points[first].point->shape.block_frames;
        if (point->shape.block_frames != size)
            return ws_fail(error,
                           "paired = on needs blocks of one size, but those of %s have %" PRIu64
                           " frames and those of %s have %" PRIu64 "; set one block_frames for all",
                           ws_sweep_label(sweep, first).text, size, ws_sweep_label(sweep, i).text,
                           point->shape.block_frames);
    }
    return true;
}

// Variants share a seed and a place on the curve axis that the sweep runs along.
static void describe_place(const ws_sweep_t *sweep, const ws_point_t *point, char *text,
                           size_t size) {
    const ws_model_t *model = point->model;
    snprintf(text, size, "%d %" PRIu64, model->plan != NULL, point->seed);
    for (size_t i = 0; i < model->param_count; i++)
        if (model->params[i].is_curve_axis && ws_sweep_has_axis(sweep, model->params[i].name))
            ws_text_append(text, size, " %s=%s", model->params[i].name,
                           ws_params_text(point->params, i));
}

void ws_group_points(ws_sweep_t *sweep, bool is_paired) {
    zhashx_t *firsts = zhashx_new(); // the first point at each place
    for (size_t i = 0; i < sweep->point_count; i++) {
        ws_sweep_point_t *entry = &sweep->points[i];
        if (entry->group != WS_NO_GROUP || (!is_paired && entry->rule.precise_count == 0))
            continue;
        const ws_sweep_point_t *first = NULL;
        if (is_paired) {
            char place[512];
            describe_place(sweep, entry->point, place, sizeof place);
            first = zhashx_lookup(firsts, place);
            zhashx_insert(firsts, place, entry);
        }
        ws_sweep_join_group(sweep, i, first ? first->group : sweep->group_count);
    }
    zhashx_destroy(&firsts);
    sweep->is_paired = is_paired;
    if (is_paired)
        sweep->identity = ws_hash(&sweep->identity, "paired", strlen("paired"));
}
