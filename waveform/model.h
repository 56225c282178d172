// What a model is. The built-in models and users' plug-ins all fill in the ws_model_t below.
//
// A point is one combination of parameter values. The farm computes a point in blocks, and adds up
// their results, which are tallies (common/tally.h). A model only has to check a point's values, in
// `resolve`, and simulate one block, in `run_block`. It knows nothing of sockets, databases,
// threads or clocks, and follows the arithmetic rules of docs/reproducibility.md. So a block's
// result depends only on what is passed in here, and is the same on any machine.
//
// In an independent model, such as a link, no block depends on another. Block b draws its noise
// from entry b of the seed table. Its `window` is b, and its `replica` and `shard` are 0.
//
// A coupled model, such as a network, carries state through time, and also has `plan` and
// `exchange`. One run of it is a replica, and replica r draws from entry r. A replica is cut in
// time into windows, and in space into shards. A block is one shard of one window, so the shards of
// a window can run on different machines. Between two windows, the exchange passes state among
// them:
//
//     exchange(window 0)  ->  run_block for each shard  ->  exchange(window 1)  ->  ...
//                         ->  exchange(window `windows`)
//
// The first exchange has no outputs to read, and builds the starting states. The last has no inputs
// to write, and tallies what remains. All state travels in the buffers, which may come from a
// faulty machine. So a model checks what it reads, and fails if that makes no sense.
//
// Most of a shard's state is of no use to the other shards. A model with WS_CAN_KEEP_STATE leaves
// that part on the worker whenever a block has `next_kept`, and finds it in `kept` one window
// later. Otherwise it writes that part to its output, and the exchange passes it on to an input.
// Both ways must give the same results. The farm asks for the second when it takes a checkpoint or
// moves the shard.
//
// Before you change a struct here, read the rules in plugin_entry.h.
#pragma once

#include "common/buffer.h"
#include "common/error.h"
#include "common/params.h"
#include "common/tally.h"
#include "seedtable/xoshiro.h"

#include <stdatomic.h>

// What the farm must know of a point's blocks. `resolve` fills it in.
typedef struct {
    uint64_t block_frames; // the frames in each block; 1 in a coupled model
    // The most bits that one error event can make wrong, which the BER's interval allows for. It is
    // at most the bits of a frame, which may be 0. WS_WHOLE_FRAMES stands for all of a frame.
    uint64_t burst_bits;
    // NULL, or a warning that the values may not be what the user meant. The text must stay valid.
    const char *caution;

    // How many of the layout's last fields this point does not use. Its tally lacks them.
    size_t unused_fields;
    // How many of the model's last figures it does not use. No spread over replicas is kept of
    // them.
    size_t unused_figures;
    // The rows of the point's time series, if it has one, and the tally's counters for each row.
    size_t series_rows, row_cells;

    uint64_t replicas; // in a coupled model, how many the point takes; otherwise 0
    // How many windows it takes until a replica has called all its users' code. A probe, which
    // checks that code on a worker, runs that many, but at least 2.
    uint64_t probe_windows;

    // Only with WS_HAS_CORRELATED_FRAMES: the fewest frames that a block can have. `block_frames`
    // is then the most. With 0, every block has `block_frames`.
    uint64_t least_block_frames;
} ws_shape_t;

// How a replica of a coupled model is cut in time and in space.
typedef struct {
    uint64_t windows;
    uint32_t shards;
} ws_plan_t;

// Lets the caller cancel a block, and learn of each wrong frame. Any part may be NULL. A model uses
// it only through ws_block_is_abandoned and ws_block_frame.
typedef struct {
    const atomic_bool *is_abandoned;
    void (*on_wrong_frame)(void *context, uint64_t frame_in_block, uint64_t bit_errors);
    void *context;
} ws_watcher_t;

// The input and the output of `run_block`.
typedef struct {
    ws_xoshiro_t entry; // of the seed table; ws_stream_open makes noise streams of it
    uint64_t replica, window;
    uint32_t shard;
    // Coupled models only: what the exchange wrote for all shards, what it wrote for this one, and
    // an empty buffer for this shard's new state.
    ws_reader_t broadcast, input;
    ws_buffer_t *output;
    // Where the results go. An independent model gets it zeroed. A coupled one adds to whatever is
    // there, never reads it, and leaves the floating-point sums alone. That way its result depends
    // neither on the size of the shards nor on their order.
    ws_cell_t *tally;
    ws_watcher_t watcher;
    // Only with WS_CAN_KEEP_STATE: what the shard kept in the window before, which is empty if its
    // input has all; and an empty buffer for what it keeps now, or NULL if it must keep nothing.
    ws_reader_t kept;
    ws_buffer_t *next_kept;
} ws_block_t;

// Returns whether the block's result is no longer wanted, so that the model may return at once.
// Call it every few milliseconds, since a workstation's owner may be waiting for the processor.
static inline bool ws_block_is_abandoned(const ws_block_t *block) {
    return block->watcher.is_abandoned && *block->watcher.is_abandoned;
}

// Records the block's next frame in the tally. Call it once for each frame.
static inline void ws_block_frame(const ws_block_t *block, uint64_t bits, uint64_t bit_errors,
                                  bool is_frame_error) {
    if (block->watcher.on_wrong_frame && is_frame_error)
        block->watcher.on_wrong_frame(block->watcher.context, block->tally[WS_FRAMES].count,
                                      bit_errors);
    ws_tally_frame(block->tally, bits, bit_errors, is_frame_error);
}

// The input and the output of `exchange`.
typedef struct {
    ws_xoshiro_t entry;
    uint64_t replica, window; // the window about to start
    // The output of each shard in the window before; the first exchange has none. After a resumed
    // run they may come from shards of another size.
    const ws_reader_t *outputs;
    size_t output_count;
    // Empty buffers to fill: one that all shards get, and one for each. NULL in the last exchange.
    ws_buffer_t *broadcast, *inputs;
    // The state that belongs to no shard, such as a controller's. The exchange updates it.
    ws_buffer_t *network;
    ws_cell_t *tally; // of the replica so far, to add to
    // May be NULL. An exchange that takes long reads it, and may return at once if it is true.
    const atomic_bool *is_abandoned;
} ws_exchange_t;

typedef enum {
    WS_PLOT_FIGURE,    // a column of the export against the swept key, if that is a number
    WS_PLOT_HISTOGRAM, // the CDF of a histogram of the tally
    WS_PLOT_SERIES,    // a column of the time series against its column `time_s`
} ws_plot_kind_t;

enum { WS_MAX_PLOTS = 16 };

#define WS_LATE_KEY UINT32_MAX // see `late_values`

// The bits of a model's `features`.
enum {
    WS_CAN_KEEP_STATE = 1,
    // In an independent model: the frames of a block depend on each other, as under slow fading.
    // Every interval then comes from the spread between blocks, so the model reports none itself.
    WS_HAS_CORRELATED_FRAMES = 2,
    WS_COUNTS_TRANSPORT_BLOCKS = 4, // as its frames, so plots call the FER "BLER"
};

// One of a model's default plots.
typedef struct {
    ws_plot_kind_t kind;
    const char *column; // the name of the figure, the histogram or the column of the series
    const char *label;  // of its axis, such as "delay (ms)"; NULL shows the name
} ws_plot_t;

// What a model says of its throughput at one point.
typedef struct {
    const char *figure; // its name, among the model's `figures`
    double peak;        // its value if no frame is lost or sent again
    // With HARQ the throughput is the point's main figure. The model's own interval for it takes
    // the transmissions as independent, and so may be too wide.
    bool has_harq;
} ws_throughput_t;

// The throughput that a standard demands at one place on the curve axis.
typedef struct {
    const char *name; // NULL if there is no requirement. The text must stay valid.
    double axis_value;
    double throughput_share; // of the peak, from 0 to 1
} ws_requirement_t;

struct ws_coded_link; // see waveform/limits/coded_link.h

// A model. Start from zero: a field that a model has no use for stays NULL or 0.
typedef struct {
    const char *name;
    const char *help;  // one line, for `wavesweep models`
    uint32_t revision; // raise it with any change to the numbers, or to a default

    // How a joining worker proves that it computes this model right. Each probe is a list of
    // settings, a line for each, and the array ends with NULL. The worker computes block 0 of seed
    // 1 for each, which should take a few milliseconds. The hash over their tallies must be
    // `known_answer`; see ws_runner_answer. While the revision stays, probes may only be added at
    // the end, so that workers of other versions can still prove themselves.
    const char *const *probes;
    const char *known_answer;

    const ws_param_t *params; // the model's keys in a sweep
    size_t param_count;
    ws_layout_t layout; // the tally's fields beyond the standard cells

    // The names of the model's own export columns.
    const char *const *figures;
    size_t figure_count;
    // Computes a value for each of `figures` from a tally. NaN leaves a column empty.
    void (*report)(const ws_params_t *params, const ws_cell_t *tally, double *figures);

    // The figures and histogram columns that the table of a run shows. The list ends with NULL.
    // Without it, the table shows all.
    const char *const *headlines;

    // The names of the columns of the model's time series, or of another table of counters.
    const char *const *series_columns;
    size_t series_column_count;
    // Computes the columns of one row from that row's cells in the tally. The cells are sums over
    // `replicas` replicas, or over that many blocks in an independent model.
    void (*report_series)(const ws_params_t *params, size_t row, const ws_cell_t *cells,
                          uint64_t replicas, double *columns);

    // Refuses bad combinations of values, sets the values that are derived, and fills in the shape.
    // It is called several times for each point of a sweep, so it must be quick.
    bool (*resolve)(ws_params_t *params, ws_shape_t *shape, ws_error_t *error);

    // Builds a point's tables and scratch space for one thread, or returns NULL on failure. Nothing
    // in them may carry over from one block to the next.
    void *(*prepare)(const ws_params_t *params, ws_error_t *error);
    // Frees what `prepare` has built.
    void (*release)(void *prepared);
    // Simulates one block. Returning false, with a message, fails the point.
    bool (*run_block)(void *prepared, const ws_block_t *block, ws_error_t *error);

    // Returns how a point's replicas are cut. Only a coupled model has it.
    ws_plan_t (*plan)(const ws_params_t *params);
    // Turns the shards' outputs into their inputs for the next window. Only a coupled model has it.
    bool (*exchange)(void *prepared, const ws_exchange_t *exchange, ws_error_t *error);

    ws_attachment_t *code; // the file of a user's model; wavesweep sets it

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

    // Built-in models only. NULL, or for each parameter those of its `needs_choices` that an
    // earlier release lacked. Sweeps that were valid then keep their points; see
    // sweep/late_choices.h.
    const uint32_t *late_choices;

    // The remaining fields are optional, and for built-in models only.
    uint64_t features;
    // Describes the throughput for these resolved values.
    ws_throughput_t (*throughput)(const ws_params_t *params);
    // Returns where on the curve axis `axis` the waterfall may lie, so that a search can start
    // there. The other values are resolved.
    double (*waterfall_guess)(const ws_params_t *params, size_t axis);
    // The figures that follow from the settings alone, and so need no interval. It ends with NULL.
    const char *const *fixed_figures;
    // Sets the unset keys whose defaults follow from other keys, such as a preset. It runs before
    // the fixed defaults, so other keys may need the ones that it sets. They have no
    // `default_text`. It may also unset keys that the others leave without effect.
    void (*imply)(ws_params_t *params);
    // The figure whose precision ends a point, in place of a number of frame errors, unless the
    // sweep sets `frames`, `min_frame_errors`, `min_bit_errors` or `precision_of`.
    const char *stop_figure;
    // Returns what is required of these resolved values. Plots of the throughput mark it.
    ws_requirement_t (*requirement)(const ws_params_t *params);
    // The figure that is the throughput divided by its peak. It is treated as the throughput is.
    const char *share_figure;
    // With `late_choices`: for each parameter, those of its own choices that the release lacked. A
    // setting with one of them was not valid then, so no point ignores it. It is
    // WS_LATE_KEY if the release lacked the parameter.
    const uint32_t *late_values;
    // Describes a link along its key `axis`, for the limits that plots draw. The values are
    // resolved. Fails, and says what the limits apply to, if none of them holds.
    bool (*describe_link)(const ws_params_t *params, size_t axis, struct ws_coded_link *link,
                          ws_error_t *error);
} ws_model_t;

// The name of a built-in model. For a user's model, "@" and the hash of its code.
typedef struct {
    char text[64];
} ws_model_address_t;

// Returns the text by which databases and workers know the model.
ws_model_address_t ws_model_address(const ws_model_t *model);

// Returns the model of that name or address, or NULL if there is none. `models` lists the built-in
// ones and ends with NULL. A user's model is found for as long as someone in the process keeps its
// code.
const ws_model_t *ws_model_find(const ws_model_t *const *models, const char *name,
                                ws_error_t *error);
