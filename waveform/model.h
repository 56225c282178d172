// The interface between the farm and a model. A model simulates one block. It knows nothing of
// sockets, databases, threads or clocks, and follows the arithmetic rules in
// docs/reproducibility.md, so that a block's result depends only on what is passed in here.
//
// An independent model, such as a link, has one replica of one shard; block b is its window b and
// draws from table entry b. A coupled model also has `plan` and `exchange`. Its replica r draws
// from table entry r and runs as
//
//     exchange(window 0)  ->  run_block for each shard  ->  exchange(window 1)  ->  ...
//                         ->  exchange(window `windows`)
//
// where the first exchange has no outputs to read and builds the starting states, and the last has
// no inputs to write and tallies what remains. All state travels in the buffers, which
// may come from a faulty machine: a model checks what it reads, and fails if it makes no sense.
#pragma once

#include "common/buffer.h"
#include "common/error.h"
#include "common/params.h"
#include "common/tally.h"
#include "seedtable/xoshiro.h"

#include <stdatomic.h>

// What the farm must know of a point's blocks.
typedef struct {
    uint64_t block_frames;
    // The most bits that can fail together: at most a frame's, which may be 0, or WS_WHOLE_FRAMES.
    uint64_t burst_bits;
    const char *caution; // NULL, or a constant text on why the values may not be what was meant

    size_t unused_fields;          // at the end of the layout, which this point's tally lacks
    size_t unused_figures;         // the last ones, of which a replica's tally has no moments
    size_t series_rows, row_cells; // of the series, if the point has one

    uint64_t replicas; // only in a coupled model: the point ends after these; `block_frames` is 1
    uint64_t probe_windows; // in which a replica has made use of all its users' code; at least 2
} ws_shape_t;

// How a replica of a coupled model is cut.
typedef struct {
    uint64_t windows;
    uint32_t shards;
} ws_plan_t;

// Looks on while a block is computed. Any part may be NULL.
typedef struct {
    const atomic_bool *is_abandoned;
    void (*on_wrong_frame)(void *context, uint64_t frame_in_block, uint64_t bit_errors);
    void *context;
} ws_watcher_t;

typedef struct {
    ws_xoshiro_t entry;
    uint64_t replica, window;
    uint32_t shard;
    // Coupled models only: what the exchange wrote for all shards and for this one, and an empty
    // buffer for the new state.
    ws_reader_t broadcast, input;
    ws_buffer_t *output;
    // Zeroed in an independent model. A coupled one adds to whatever is there and never reads it,
    // and touches no rounded sum, so that neither the cut nor the order of the shards can show.
    ws_cell_t *tally;
    ws_watcher_t watcher;
} ws_block_t;

// Whether the result is no longer wanted, so that the model may return at once. Ask every few
// milliseconds: a workstation's owner may be waiting.
static inline bool ws_block_is_abandoned(const ws_block_t *block) {
    return block->watcher.is_abandoned && *block->watcher.is_abandoned;
}

// Records the block's next frame.
static inline void ws_block_frame(const ws_block_t *block, uint64_t bits, uint64_t bit_errors,
                                  bool is_frame_error) {
    if (block->watcher.on_wrong_frame && is_frame_error)
        block->watcher.on_wrong_frame(block->watcher.context, block->tally[WS_FRAMES].count,
                                      bit_errors);
    ws_tally_frame(block->tally, bits, bit_errors, is_frame_error);
}

typedef struct {
    ws_xoshiro_t entry;
    uint64_t replica, window; // the window about to start
    // Of each shard in the window before; none at the first exchange. After a resume they may have
    // been cut by another plan.
    const ws_reader_t *outputs;
    size_t output_count;
    ws_buffer_t *broadcast, *inputs; // empty: for all shards, and for each; NULL at the last
    ws_buffer_t *network; // what belongs to no shard, such as a controller; updated in place
    ws_cell_t *tally;     // of the replica so far, to add to
    const atomic_bool
        *is_abandoned; // may be NULL; an exchange that takes long asks it as a block does
} ws_exchange_t;

typedef enum {
    WS_PLOT_FIGURE,    // a column of the export against the swept key, if that is a number
    WS_PLOT_HISTOGRAM, // the CDF of a histogram of the tally
    WS_PLOT_SERIES,    // a column of the time series against its column `time_s`
} ws_plot_kind_t;

enum { WS_MAX_PLOTS = 16 };

// One of a model's default plots.
typedef struct {
    ws_plot_kind_t kind;
    const char *column; // the name of the figure, the histogram or the column of the series
    const char *label;  // of its axis, such as "delay (ms)"; NULL shows the name
} ws_plot_t;

typedef struct {
    const char *name;
    const char *help;
    uint32_t revision; // raise it with any change to the numbers, or to a default

    // A joining worker computes block 0 of seed 1 for each of these settings, and must arrive at
    // `known_answer`; see ws_runner_answer. They should take a few milliseconds, and end with NULL.
    const char *const *probes;
    const char *known_answer;

    const ws_param_t *params;
    size_t param_count;
    ws_layout_t layout; // the tally's fields beyond the standard cells

    // Export columns of the model's own, which `report` computes. NaN leaves one empty.
    const char *const *figures;
    size_t figure_count;
    void (*report)(const ws_params_t *params, const ws_cell_t *tally, double *figures);

    // The figures and histogram columns that the table of a run shows. It ends with NULL; without
    // it, all are shown.
    const char *const *headlines;

    // A table of counters, such as a time series: `report_series` computes the columns from a row's
    // cells in the tally, which are sums over `replicas` replicas or blocks.
    const char *const *series_columns;
    size_t series_column_count;
    void (*report_series)(const ws_params_t *params, size_t row, const ws_cell_t *cells,
                          uint64_t replicas, double *columns);

    // Refuses bad combinations, sets the values that are derived and fills in the shape. It is
    // called several times for each point of a sweep, so it must be quick.
    bool (*resolve)(ws_params_t *params, ws_shape_t *shape, ws_error_t *error);

    // Builds tables and scratch space for one thread. Nothing in them may carry over from one
    // block to the next. Returns NULL on failure.
    void *(*prepare)(const ws_params_t *params, ws_error_t *error);
    void (*release)(void *prepared);
    bool (*run_block)(void *prepared, const ws_block_t *block, ws_error_t *error);

    // NULL in an independent model.
    ws_plan_t (*plan)(const ws_params_t *params);
    bool (*exchange)(void *prepared, const ws_exchange_t *exchange, ws_error_t *error);

    ws_attachment_t *code; // of a user's model; wavesweep sets it

    // Returns what theory gives for an export column, such as "ber", or NaN if there is no closed
    // form for that column and these resolved values. Plots draw it as a dotted line along the
    // curve axis. No result depends on it, so it may use libm. Optional.
    double (*theory)(const ws_params_t *params, const char *column);

    // Whether a frame is a packet. Plots then call the FER "packet error rate", and show it first.
    bool counts_packets;

    // The default plots, best first. A report has all for which the sweep has values, and `plot`
    // draws the first of those. Without any, they show the error rates and the throughput.
    const ws_plot_t *plots;
    size_t plot_count;
} ws_model_t;

// The name of a built-in model. For a user's model, "@" and the hash of its code.
typedef struct {
    char text[64];
} ws_model_address_t;

ws_model_address_t ws_model_address(const ws_model_t *model);

// Looks in a list that ends with NULL. A user's model is there for as long as someone in the
// process keeps its code. Returns NULL if there is no such model.
const ws_model_t *ws_model_find(const ws_model_t *const *models, const char *name,
                                ws_error_t *error);
