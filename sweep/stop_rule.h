// When a point ends. Its result is the shortest prefix of its blocks that meets the rule.
#pragma once

#include "common/hash.h"
#include "waveform/model.h"

// The first `blocks` blocks of a point, folded.
typedef struct {
    uint64_t blocks;
    ws_cell_t *tally;
    ws_hash_t digest; // chains the point's identity and each block's tally, in order
} ws_prefix_t;

// Folds the next block in.
void ws_prefix_extend(ws_prefix_t *prefix, const ws_layout_t *layout, const ws_cell_t *tally);

// Zero leaves a condition out. `max_frames` is always there.
typedef struct {
    uint64_t min_frame_errors, min_bit_errors, min_frames;
    double precision; // of the FER and of the BER interval
    uint64_t frames;  // instead of all the above
    uint64_t max_frames;
    double stop_below_fer, stop_below_ber;
} ws_stop_rule_t;

typedef enum {
    WS_INCOMPLETE,
    WS_RULE_MET,
    WS_FRAMES_DONE,
    WS_MAX_FRAMES,
    WS_SKIPPED,
    WS_FAILED,
    WS_REPLICAS_DONE, // a coupled point has no other rule
} ws_stop_reason_t;

const char *ws_stop_reason_name(ws_stop_reason_t reason);

enum { WS_SINGLY_STORED_BLOCKS = 8192 };

// Prefixes are stored at the ends of spans. Spans are one block long for the first 8192 blocks,
// and double in length whenever the count does. `precision` can be met and then lost again, so it
// is judged only at these ends, where stored prefixes can settle it.
bool ws_is_stored_length(uint64_t blocks);

ws_stop_reason_t ws_stop_rule_judge(const ws_stop_rule_t *rule, const ws_shape_t *shape,
                                    const ws_prefix_t *prefix);

// Whether a point's result makes the rest of its curve needless.
bool ws_stop_rule_ends_curve(const ws_stop_rule_t *rule, const ws_cell_t *tally);

// How many blocks the point will take in all. It guides the work, and never a result.
typedef struct {
    uint64_t least, likely, most;
} ws_forecast_t;

ws_forecast_t ws_stop_rule_forecast(const ws_stop_rule_t *rule, const ws_shape_t *shape,
                                    const ws_prefix_t *prefix);
