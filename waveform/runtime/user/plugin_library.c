#include "waveform/runtime/user/plugin_library.h"

#include "common/memory.h"
#include "common/os/stack_trace.h"
#include "common/text.h"

#include <stdlib.h>

#define NEEDS_NEWER "use a newer wavesweep, or build it with this one's headers"

static const ws_plugin_sizes_t VERSION_1_SIZES = {.model_bytes = offsetof(ws_model_t, theory),
                                                  .shape_bytes = 72,
                                                  .block_bytes = 128,
                                                  .exchange_bytes = 104};

// Returns a struct of this program's with zeros after it, up to the plug-in's size for that struct.
// Release it with free().
static void *padded_copy(const void *ours, size_t our_bytes, size_t their_bytes) {
    return memcpy(ws_alloc(WS_MAX(our_bytes, their_bytes), 1), ours, our_bytes);
}

// Copies a struct of the plug-in's into this program's layout. Fails if that would lose a value.
static bool adopt(void *ours, size_t our_bytes, const void *theirs, size_t their_bytes,
                  const char *type, ws_error_t *error) {
    memset(ours, 0, our_bytes);
    memcpy(ours, theirs, WS_MIN(our_bytes, their_bytes));
    for (size_t i = our_bytes; i < their_bytes; i++)
        if (((const uint8_t *)theirs)[i] != 0)
            return ws_fail(error,
                           "the plug-in sets a field of %s that this wavesweep lacks; " NEEDS_NEWER,
                           type);
    return true;
}

static bool read_sizes(const ws_plugin_t *entry, ws_plugin_sizes_t *sizes, ws_error_t *error) {
    if (entry->interface_version < 1 || entry->interface_version > WS_INTERFACE_VERSION)
        return ws_fail(error,
                       "the plug-in is built for interface version %u, and this wavesweep loads "
                       "versions 1 to %d; " NEEDS_NEWER,
                       entry->interface_version, WS_INTERFACE_VERSION);
    *sizes = VERSION_1_SIZES;
    // A source that fills in `ws_plugin` without WS_PLUGIN leaves the sizes at 0.
    const size_t start = offsetof(ws_plugin_t, sizes);
    if (entry->interface_version > 1 && entry->sizes.plugin_bytes > start)
        memcpy(sizes, &entry->sizes, WS_MIN(sizeof *sizes, entry->sizes.plugin_bytes - start));
    return true;
}

static bool adopt_plots(ws_plugin_library_t *plugin, ws_error_t *error) {
    static ws_plot_t plots[WS_MAX_PLOTS];
    ws_model_t *model = &plugin->model;
    const uint8_t *theirs = (const uint8_t *)model->plots;
    if (!theirs != !model->plot_count || model->plot_count > WS_MAX_PLOTS)
        return ws_fail(error, "plots need a plot_count, from 1 to %d", WS_MAX_PLOTS);
    model->plots = plots;
    for (size_t i = 0; i < model->plot_count; i++)
        if (!adopt(&plots[i], sizeof *plots, theirs + i * plugin->sizes.plot_bytes,
                   plugin->sizes.plot_bytes, "ws_plot_t", error))
            return false;
    return true;
}

static bool check_model(const ws_model_t *model, ws_error_t *error) {
    if (!model->resolve || !model->run_block)
        return ws_fail(error, "a model needs resolve and run_block");
    if (!model->plan != !model->exchange)
        return ws_fail(error, "a coupled model needs both plan and exchange");
    if ((model->figure_count > 0 && !model->report) ||
        (model->series_column_count > 0 && !model->report_series))
        return ws_fail(error, "figures need report, and series_columns need report_series");
    if (model->params && model->param_count == 0)
        return ws_fail(error, "the model has params, but its param_count is 0");
    for (size_t i = 0; i < model->param_count; i++)
        if (!model->params || (model->params[i].type == WS_PARAM_FILE && !model->params[i].format))
            return ws_fail(error, "parameter %zu is missing, or is a file without a format", i);
    return true;
}

static const ws_plugin_t *find_entry(const char *name, ws_reader_t bytes, ws_error_t *error) {
    ws_shared_library_t *library = ws_shared_library_new(bytes, error);
    if (!library)
        return NULL;
    ws_stack_trace_install(library, name);
    if (!ws_shared_library_load(library, error)) {
        if (strstr(error->text, ": ws_"))
            ws_text_append(
                error->text, sizeof error->text,
                "; this wavesweep offers only what its own headers declare, so " NEEDS_NEWER);
        return NULL;
    }
    const ws_plugin_t *entry = ws_shared_library_symbol(library, "ws_plugin");
    if (!entry)
        ws_error_set(error, NULL, "the library names no model; add WS_PLUGIN(your_model);");
    return entry;
}

bool ws_plugin_load(ws_plugin_library_t *plugin, const char *name, ws_reader_t bytes,
                    ws_error_t *error) {
    const ws_plugin_t *entry = find_entry(name, bytes, error);
    return entry && read_sizes(entry, &plugin->sizes, error) &&
           adopt(&plugin->model, sizeof plugin->model, entry->model, plugin->sizes.model_bytes,
                 "ws_model_t", error) &&
           adopt_plots(plugin, error) && check_model(&plugin->model, error);
}

bool ws_plugin_resolve(const ws_plugin_library_t *plugin, ws_params_t *params, ws_shape_t *shape,
                       ws_error_t *error) {
    const size_t their_bytes = plugin->sizes.shape_bytes;
    ws_shape_t *theirs = padded_copy(shape, sizeof *shape, their_bytes);
    const bool ok = plugin->model.resolve(params, theirs, error) &&
                    adopt(shape, sizeof *shape, theirs, their_bytes, "ws_shape_t", error);
    free(theirs);
    return ok;
}

bool ws_plugin_run_block(const ws_plugin_library_t *plugin, void *prepared, const ws_block_t *block,
                         ws_error_t *error) {
    ws_block_t *theirs = padded_copy(block, sizeof *block, plugin->sizes.block_bytes);
    const bool ok = plugin->model.run_block(prepared, theirs, error);
    free(theirs);
    return ok;
}

bool ws_plugin_exchange(const ws_plugin_library_t *plugin, void *prepared,
                        const ws_exchange_t *exchange, ws_error_t *error) {
    ws_exchange_t *theirs = padded_copy(exchange, sizeof *exchange, plugin->sizes.exchange_bytes);
    const bool ok = plugin->model.exchange(prepared, theirs, error);
    free(theirs);
    return ok;
}
