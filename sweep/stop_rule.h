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

// Adds the next block's tally to the prefix, and to its digest.
void ws_prefix_extend(ws_prefix_t *prefix, const ws_layout_t *layout, const ws_cell_t *tally);

enum { WS_MAX_PRECISE_FIGURES = 4 };

// Zero leaves a condition out, but `max_frames` always applies. A new field must also be added to
// ws_stop_rule_hash.
typedef struct {
    uint64_t min_frame_errors, min_bit_errors, min_frames;
    double precision; // the relative half-width of the FER and of the BER interval
    uint64_t frames;  // instead of all the above
    uint64_t max_frames;
    double stop_below_fer, stop_below_ber;

    // The figures that `precision_of` names, numbered as in sweep/figures/intervals.h. They may
    // need the model, so ws_stop_rule_judge leaves them to sweep/groups/member.h.
    uint32_t precise_figures[WS_MAX_PRECISE_FIGURES], precise_count;
    double figure_precision; // their relative half-width; `precision` is then 0
    uint64_t max_replicas;   // in place of `max_frames`, for a coupled point that may grow
    uint64_t min_blocks;     // a condition like `min_frames`, for a model with correlated frames
} ws_stop_rule_t;

// Returns the hash of `previous` followed by the rule, for a sweep's identity. It depends on the
// rule's values, and not on the layout of the structure.
ws_hash_t ws_stop_rule_hash(const ws_hash_t *previous, const ws_stop_rule_t *rule,
                            const ws_model_t *model);

typedef enum {
    WS_INCOMPLETE,
    WS_RULE_MET,
    WS_FRAMES_DONE,
    WS_MAX_FRAMES,
    WS_SKIPPED,
    WS_FAILED,
    WS_REPLICAS_DONE,
    WS_MAX_REPLICAS,
    WS_NEAR_ZERO, // its throughput is too low for a relative precision
    WS_NO_VALUE,  // the figure that was to be precise does not apply to it
    WS_SEARCHED,  // it has the blocks that a search for thresholds needed
    WS_STOP_REASON_COUNT
} ws_stop_reason_t;

// Returns the word for a reason, as in the export's column `stop_reason`.
const char *ws_stop_reason_name(ws_stop_reason_t reason);

enum { WS_SINGLY_STORED_BLOCKS = 8192 };

// Returns whether a prefix of so many blocks is stored even if its point goes on. All are up to
// WS_SINGLY_STORED_BLOCKS; after that their spacing doubles whenever the length does. `precision`
// can be met and then lost again, so it is judged only at these lengths, where a later run can
// repeat the judgement from the database.
bool ws_is_stored_length(uint64_t blocks);

// Returns how far apart the stored lengths are at so many blocks.
uint64_t ws_stored_spacing(uint64_t blocks);

// Returns the most blocks that a point may take under the rule. If its blocks differ in their
// frames, that bound falls as the prefix grows.
uint64_t ws_stop_rule_most_blocks(const ws_stop_rule_t *rule, const ws_shape_t *shape,
                                  const ws_prefix_t *prefix);

// Returns whether the prefix has at least so many frames.
bool ws_prefix_has_frames(const ws_prefix_t *prefix, const ws_shape_t *shape, uint64_t frames);

// Returns why a point ends with this prefix, or WS_INCOMPLETE if it goes on.
ws_stop_reason_t ws_stop_rule_judge(const ws_stop_rule_t *rule, const ws_shape_t *shape,
                                    const ws_prefix_t *prefix);

// Returns whether a point's result is so low that the rest of its curve is skipped.
bool ws_stop_rule_ends_curve(const ws_stop_rule_t *rule, const ws_cell_t *tally);

// How many blocks a point will take in all.
typedef struct {
    uint64_t least, likely, most;
} ws_forecast_t;

// Returns how many blocks give so many frames. If the blocks differ in their frames, it goes on
// from the prefix, and never returns fewer than that has.
ws_forecast_t ws_blocks_for_frames(const ws_prefix_t *prefix, const ws_shape_t *shape,
                                   uint64_t frames);

// Returns the forecast that follows from the prefix so far. It guides the lending, and never
// affects a result.
ws_forecast_t ws_stop_rule_forecast(const ws_stop_rule_t *rule, const ws_shape_t *shape,
                                    const ws_prefix_t *prefix);
