#include "sweep/stop_rule.h"

#include "common/interval.h"
#include "common/memory.h"
#include "waveform/runtime/estimates.h"

#include <math.h>
#include <string.h>

void ws_prefix_extend(ws_prefix_t *prefix, const ws_layout_t *layout, const ws_cell_t *tally) {
    prefix->blocks++;
    prefix->digest = ws_hash(&prefix->digest, tally, ws_layout_bytes(layout));
    ws_tally_add(layout, prefix->tally, tally);
}

static ws_hash_t chain_field(const ws_hash_t *previous, const char *name, double value) {
    const ws_hash_t named = ws_hash(previous, name, strlen(name));
    return ws_hash(&named, &value, sizeof value);
}

// Databases find their sweeps by this hash, so the list below must never change. Chain a new field
// on after it, with its name, and only when the field is not at its default. Then every sweep that
// does not use the field keeps its identity.
ws_hash_t ws_stop_rule_hash(const ws_hash_t *previous, const ws_stop_rule_t *rule,
                            const ws_model_t *model) {
    const union {
        uint64_t count;
        double real;
    } fields[] = {
        {.count = rule->min_frame_errors}, {.count = rule->min_bit_errors},
        {.count = rule->min_frames},       {.real = rule->precision},
        {.count = rule->frames},           {.count = rule->max_frames},
        {.real = rule->stop_below_fer},    {.real = rule->stop_below_ber},
    };
    ws_hash_t hash = ws_hash(previous, fields, sizeof fields);
    for (size_t i = 0; i < rule->precise_count; i++)
        hash = chain_field(&hash, ws_estimate_name(model, rule->precise_figures[i]).text,
                           rule->figure_precision);
    if (rule->min_blocks > 0)
        hash = chain_field(&hash, "min_blocks", (double)rule->min_blocks);
    return rule->max_replicas ? chain_field(&hash, "max_replicas", (double)rule->max_replicas)
                              : hash;
}

const char *ws_stop_reason_name(ws_stop_reason_t reason) {
    static const char *const names[WS_STOP_REASON_COUNT] = {
        "incomplete", "rule_met",     "frames",    "max_frames", "skipped", "failed",
        "replicas",   "max_replicas", "near_zero", "no_value",   "search"};
    return names[reason];
}

uint64_t ws_stored_spacing(uint64_t blocks) {
    uint64_t spacing = 1;
    while (blocks / spacing > WS_SINGLY_STORED_BLOCKS)
        spacing *= 2;
    return spacing;
}

bool ws_is_stored_length(uint64_t blocks) {
    return blocks % ws_stored_spacing(blocks) == 0;
}

ws_forecast_t ws_blocks_for_frames(const ws_prefix_t *prefix, const ws_shape_t *shape,
                                   uint64_t frames) {
    if (shape->least_block_frames == 0) {
        const uint64_t blocks = WS_DIVIDE_UP(frames, shape->block_frames);
        return (ws_forecast_t){blocks, blocks, blocks};
    }
    const uint64_t counted = prefix->blocks > 0 ? prefix->tally[WS_FRAMES].count : 0;
    const uint64_t missing = frames - WS_MIN(frames, counted);
    const uint64_t least = WS_DIVIDE_UP(missing, shape->block_frames);
    const uint64_t most = WS_DIVIDE_UP(missing, shape->least_block_frames);
    const double at_same_pace =
        counted > 0 ? ceil((double)missing * (double)prefix->blocks / (double)counted) : 0;
    const uint64_t likely = (uint64_t)fmin(fmax(at_same_pace, (double)least), (double)most);
    return (ws_forecast_t){prefix->blocks + least, prefix->blocks + likely, prefix->blocks + most};
}

bool ws_prefix_has_frames(const ws_prefix_t *prefix, const ws_shape_t *shape, uint64_t frames) {
    return shape->least_block_frames > 0
               ? prefix->tally[WS_FRAMES].count >= frames
               : prefix->blocks >= WS_DIVIDE_UP(frames, shape->block_frames);
}

static uint64_t most_frames(const ws_stop_rule_t *rule) {
    return rule->frames > 0 ? WS_MIN(rule->frames, rule->max_frames) : rule->max_frames;
}

uint64_t ws_stop_rule_most_blocks(const ws_stop_rule_t *rule, const ws_shape_t *shape,
                                  const ws_prefix_t *prefix) {
    if (shape->replicas > 0)
        return WS_MAX(shape->replicas, rule->max_replicas);
    return ws_blocks_for_frames(prefix, shape, most_frames(rule)).most;
}

static double relative_half_width(ws_interval_t interval) {
    return interval.value > 0 ? (interval.high - interval.low) / 2 / interval.value : INFINITY;
}

// A model whose frames are lost whole, without counting bits, has no BER.
static double precision_of(const ws_shape_t *shape, const ws_cell_t *tally) {
    const double of_fer = relative_half_width(ws_fer_interval(tally));
    return tally[WS_BITS].count == 0
               ? of_fer
               : fmax(of_fer, relative_half_width(ws_ber_interval(tally, shape->burst_bits)));
}

ws_stop_reason_t ws_stop_rule_judge(const ws_stop_rule_t *rule, const ws_shape_t *shape,
                                    const ws_prefix_t *prefix) {
    const ws_cell_t *tally = prefix->tally;
    if (prefix->blocks == 0)
        return WS_INCOMPLETE;
    if (shape->replicas > 0)
        return prefix->blocks >= shape->replicas ? WS_REPLICAS_DONE : WS_INCOMPLETE;
    if (rule->frames > 0) {
        if (ws_prefix_has_frames(prefix, shape, rule->frames))
            return WS_FRAMES_DONE;
    } else if (tally[WS_FRAME_ERRORS].count >= rule->min_frame_errors &&
               tally[WS_BIT_ERRORS].count >= rule->min_bit_errors &&
               tally[WS_FRAMES].count >= rule->min_frames && prefix->blocks >= rule->min_blocks &&
               (rule->precision == 0 || (ws_is_stored_length(prefix->blocks) &&
                                         precision_of(shape, tally) <= rule->precision))) {
        return WS_RULE_MET;
    }
    return ws_prefix_has_frames(prefix, shape, rule->max_frames) ? WS_MAX_FRAMES : WS_INCOMPLETE;
}

bool ws_stop_rule_ends_curve(const ws_stop_rule_t *rule, const ws_cell_t *tally) {
    return (double)tally[WS_FRAME_ERRORS].count / (double)tally[WS_FRAMES].count <
               rule->stop_below_fer ||
           (double)tally[WS_BIT_ERRORS].count / (double)tally[WS_BITS].count < rule->stop_below_ber;
}

// Returns how many times its present length the prefix must grow to, which is infinite while it has
// no errors.
static double growth_needed(const ws_stop_rule_t *rule, const ws_shape_t *shape,
                            const ws_cell_t *tally) {
    double growth = 0;
    if (rule->min_frame_errors > 0)
        growth = (double)rule->min_frame_errors / (double)tally[WS_FRAME_ERRORS].count;
    if (rule->min_bit_errors > 0)
        growth = fmax(growth, (double)rule->min_bit_errors / (double)tally[WS_BIT_ERRORS].count);
    if (rule->precision > 0) {
        const double excess = precision_of(shape, tally) / rule->precision;
        growth = fmax(growth, excess * excess);
    }
    return growth;
}

ws_forecast_t ws_stop_rule_forecast(const ws_stop_rule_t *rule, const ws_shape_t *shape,
                                    const ws_prefix_t *prefix) {
    if (shape->replicas > 0)
        return (ws_forecast_t){shape->replicas, shape->replicas, shape->replicas};
    const ws_forecast_t limit = ws_blocks_for_frames(prefix, shape, most_frames(rule));
    if (rule->frames > 0)
        return limit;
    const uint64_t asked =
        WS_MAX(ws_blocks_for_frames(prefix, shape, rule->min_frames).least, rule->min_blocks);
    const uint64_t counted = WS_MAX(asked, prefix->blocks + 1);
    const uint64_t least = WS_MIN(counted, limit.least), most = limit.most;
    const double likely =
        prefix->blocks ? ceil((double)prefix->blocks * growth_needed(rule, shape, prefix->tally))
                       : 0;
    return (ws_forecast_t){least, (uint64_t)fmin(fmax(likely, (double)least), (double)most), most};
}
