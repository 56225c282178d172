// A point's blocks, cut into consecutive batches. Blocks are independent, so the differences
// between batches show how uncertain any figure is, however the model computes it. The batches end
// at stored prefixes, so they need nothing that a database does not have anyway.
#pragma once

#include "sweep/stop_rule.h"
#include "waveform/runtime/point.h"

enum {
    WS_MAX_BATCHES = 64,
    // From fewer blocks, the spread is too uncertain to end a point on.
    WS_LEAST_SPREAD_BLOCKS = 16,
};

// Where a point's stored prefixes come from.
typedef struct {
    // Fills in the prefix of `prefix->blocks` blocks, or fails.
    bool (*load)(void *context, size_t position, ws_prefix_t *prefix);
    void *context;
    size_t position;
} ws_prefix_source_t;

// Start it zeroed.
typedef struct {
    size_t count;
    uint64_t ends[WS_MAX_BATCHES]; // the number of blocks up to the end of each
    ws_cell_t *prefixes;           // the tally up to the end of each, one after another
    size_t cells;                  // of one tally
} ws_batches_t;

// Returns whether calling the model may take long or hang, which only a plug-in can.
bool ws_model_is_plugin(const ws_model_t *model);

// Returns whether only the model's blocks are independent trials, and not its frames.
static inline bool ws_has_correlated_frames(const ws_model_t *model) {
    return model->features & WS_HAS_CORRELATED_FRAMES;
}

// Chooses where the batches of so many blocks of a point end.
void ws_batches_cut(ws_batches_t *batches, uint64_t blocks, const ws_point_t *point);

// Loads the prefixes at the chosen ends. `total` is the tally of all the blocks, or NULL if that
// must be loaded too. If a prefix is missing it fails, and leaves one batch if it has the total.
bool ws_batches_load(ws_batches_t *batches, const ws_layout_t *layout, const ws_cell_t *total,
                     const ws_prefix_source_t *source);

// Frees the tallies, and zeroes the batches.
void ws_batches_clear(ws_batches_t *batches);

// Returns the tally of all the blocks.
const ws_cell_t *ws_batches_total(const ws_batches_t *batches);

// Returns how many blocks the batch at `index` has.
uint64_t ws_batch_blocks(const ws_batches_t *batches, size_t index);

// Writes the tally of all the blocks but those of the batch at `index`.
void ws_batches_without(const ws_batches_t *batches, const ws_layout_t *layout, size_t index,
                        ws_cell_t *tally);

// Gives each batch's part in a figure's error, by the jackknife. `value` is the figure of all the
// blocks, and `parts` comes with the figure without each batch.
void ws_jackknife_parts(const ws_batches_t *batches, double value, double parts[WS_MAX_BATCHES]);

// Returns the half-width of the 95 % interval that follows from those parts, or NaN with one batch.
double ws_jackknife_half_width(const ws_batches_t *batches, const double parts[WS_MAX_BATCHES]);
