#include "waveform/runtime/user/plugin_guest.h"

#include "common/memory.h"
#include "common/os/lifeline.h"
#include "waveform/runtime/user/description.h"
#include "waveform/runtime/user/plugin_calls.h"
#include "waveform/runtime/user/plugin_library.h"
#include "waveform/runtime/user/values.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    ws_bridge_t *bridge;
    ws_plugin_library_t plugin;
    const ws_model_t *model; // the plug-in's; NULL until it is loaded
    ws_params_t *params;     // of the latest call
    uint32_t params_version;
    // The point that was prepared last.
    ws_params_t *prepared_params;
    void *prepared;
} guest_t;

static bool load(guest_t *guest, ws_error_t *error) {
    const ws_reader_t name = ws_bridge_bytes(guest->bridge, WS_TEXT_BLOCK);
    static char report[WS_MAX_ATTACHMENT_NAME_BYTES + 64];
    char *copy = ws_strndup((const char *)name.bytes, name.left);
    snprintf(report, sizeof report, "%s: the wavesweep that ran it has gone\n", copy);
    ws_lifeline_hold(WS_LIFELINE_DESCRIPTOR, WS_REPORT_DESCRIPTOR, report);
    if (ws_plugin_load(&guest->plugin, copy, ws_bridge_bytes(guest->bridge, WS_DATA_BLOCK), error))
        guest->model = &guest->plugin.model;
    free(copy);
    return guest->model != NULL;
}

static void put_buffer(const guest_t *guest, size_t block, ws_buffer_t *buffer) {
    ws_bridge_put(guest->bridge, block, WS_UINT8, buffer->bytes, buffer->length);
    ws_buffer_clear(buffer);
}

static uint32_t await_turn(const guest_t *guest) {
    uint32_t word = 0;
    while (!ws_bridge_await(guest->bridge, -1, &word))
        continue;
    return word;
}

static bool attach(const guest_t *guest, ws_params_t *params, size_t index, const char *address,
                   ws_error_t *error) {
    ws_attachment_t *file = ws_attachment_at(address);
    if (!file) {
        ws_bridge_put(guest->bridge, WS_TEXT_BLOCK, WS_UINT8, address + 1, strlen(address + 1));
        ws_bridge_pass(guest->bridge, WS_ASK_FILE);
        await_turn(guest);
        const ws_reader_t text = ws_bridge_bytes(guest->bridge, WS_TEXT_BLOCK);
        file = ws_attachment_of_text((const char *)text.bytes, text.left);
    }
    ws_params_set_text(params, index, guest->model->params[index].name);
    const bool ok = ws_params_attach(params, index, file, error);
    ws_attachment_release(file);
    return ok;
}

static bool read_params(guest_t *guest, ws_error_t *error) {
    const uint32_t version = ws_bridge_version(guest->bridge, WS_SETTINGS_BLOCK);
    if (guest->params && guest->params_version == version)
        return true;
    ws_params_t *params = ws_params_new(guest->model->params, guest->model->param_count);
    ws_reader_t list = ws_bridge_bytes(guest->bridge, WS_SETTINGS_BLOCK);
    bool ok = true;
    for (size_t i = 0; ok && i < guest->model->param_count; i++) {
        const char *text = ws_reader_text(&list);
        ok = guest->model->params[i].type == WS_PARAM_FILE && *text
                 ? attach(guest, params, i, text, error)
                 : ws_value_restore(params, i, text, error);
    }
    ws_params_destroy(ok ? guest->params : params);
    if (ok) {
        guest->params = params;
        guest->params_version = version;
    }
    return ok;
}

static bool resolve(const guest_t *guest, ws_error_t *error) {
    ws_params_t *params = ws_params_copy(guest->params);
    ws_plugin_point_t point = {0};
    const bool ok = ws_plugin_resolve(&guest->plugin, params, &point.shape, error);
    if (ok) {
        if (guest->model->plan)
            point.plan = guest->model->plan(params);
        const char *caution = point.shape.caution ? point.shape.caution : "";
        ws_bridge_put(guest->bridge, WS_TEXT_BLOCK, WS_UINT8, caution, strlen(caution) + 1);
        ws_bridge_put(guest->bridge, WS_NUMBERS_BLOCK, WS_UINT8, &point, sizeof point);
        ws_values_put(guest->bridge, WS_DATA_BLOCK, params, guest->model->param_count);
    }
    ws_params_destroy(params);
    return ok;
}

// Here a file parameter's text is only its key, so the attachments are compared too.
static bool is_prepared(const guest_t *guest) {
    bool is_same = guest->prepared && ws_params_equal(guest->prepared_params, guest->params);
    for (size_t i = 0; is_same && i < guest->model->param_count; i++)
        is_same = ws_params_attachment(guest->prepared_params, i) ==
                  ws_params_attachment(guest->params, i);
    return is_same;
}

static bool prepare(guest_t *guest, ws_error_t *error) {
    const ws_model_t *model = guest->model;
    if (is_prepared(guest))
        return true;
    if (guest->prepared && model->prepare && model->release)
        model->release(guest->prepared);
    ws_params_destroy(guest->prepared_params);
    guest->prepared_params = ws_params_copy(guest->params);
    guest->prepared =
        model->prepare ? model->prepare(guest->prepared_params, error) : guest->prepared_params;
    return guest->prepared != NULL;
}

static ws_cell_t *tally_of(const guest_t *guest) {
    size_t cells = 0;
    return ws_bridge_read(guest->bridge, WS_TALLY_BLOCK, WS_UINT64, &cells);
}

static void note_wrong_frame(void *context, uint64_t frame_in_block, uint64_t bit_errors) {
    ws_buffer_append(context, (uint64_t[]){frame_in_block, bit_errors}, 2 * sizeof(uint64_t));
}

static bool run_block(const guest_t *guest, const ws_plugin_question_t *asked, ws_error_t *error) {
    ws_buffer_t output = {0}, wrong_frames = {0};
    const ws_block_t block = {.entry = asked->entry,
                              .replica = asked->replica,
                              .window = asked->window,
                              .shard = (uint32_t)asked->shard,
                              .broadcast = ws_bridge_bytes(guest->bridge, WS_BROADCAST_BLOCK),
                              .input = ws_bridge_bytes(guest->bridge, WS_INPUTS_BLOCK),
                              .output = guest->model->plan ? &output : NULL,
                              .tally = tally_of(guest),
                              .watcher = {ws_bridge_abandon_flag(guest->bridge),
                                          asked->wants_wrong_frames ? note_wrong_frame : NULL,
                                          &wrong_frames}};
    const bool ok = ws_plugin_run_block(&guest->plugin, guest->prepared, &block, error);
    put_buffer(guest, WS_OUTPUTS_BLOCK, &output);
    put_buffer(guest, WS_WRONG_FRAMES_BLOCK, &wrong_frames);
    return ok;
}

static void put_inputs(const guest_t *guest, ws_buffer_t *inputs, size_t count) {
    uint64_t *lengths = ws_bridge_write(guest->bridge, WS_LENGTHS_BLOCK, WS_UINT64, count);
    ws_buffer_t row = {0};
    for (size_t i = 0; i < count; i++) {
        lengths[i] = inputs[i].length;
        ws_buffer_append(&row, inputs[i].bytes, inputs[i].length);
        ws_buffer_clear(&inputs[i]);
    }
    put_buffer(guest, WS_INPUTS_BLOCK, &row);
}

static bool exchange(const guest_t *guest, const ws_plugin_question_t *asked, ws_error_t *error) {
    size_t count = 0;
    const uint64_t *lengths = ws_bridge_read(guest->bridge, WS_LENGTHS_BLOCK, WS_UINT64, &count);
    ws_reader_t row = ws_bridge_bytes(guest->bridge, WS_OUTPUTS_BLOCK);
    ws_reader_t *outputs = ws_alloc(count, sizeof *outputs);
    for (size_t i = 0; i < count; i++)
        ws_reader_split(&row, lengths[i], &outputs[i]);
    ws_buffer_t broadcast = {0}, *inputs = ws_alloc(asked->input_count, sizeof *inputs);
    ws_buffer_t network = ws_buffer_copy_of(ws_bridge_bytes(guest->bridge, WS_NETWORK_BLOCK));
    const ws_exchange_t turn = {.entry = asked->entry,
                                .replica = asked->replica,
                                .window = asked->window,
                                .outputs = outputs,
                                .output_count = count,
                                .broadcast = asked->input_count ? &broadcast : NULL,
                                .inputs = asked->input_count ? inputs : NULL,
                                .network = &network,
                                .tally = tally_of(guest),
                                .is_abandoned = ws_bridge_abandon_flag(guest->bridge)};
    const bool ok = ws_plugin_exchange(&guest->plugin, guest->prepared, &turn, error);
    put_buffer(guest, WS_BROADCAST_BLOCK, &broadcast);
    put_buffer(guest, WS_NETWORK_BLOCK, &network);
    put_inputs(guest, inputs, asked->input_count);
    free(inputs);
    free(outputs);
    return ok;
}

static void report(const guest_t *guest, const ws_plugin_question_t *asked, bool is_row) {
    const ws_model_t *model = guest->model;
    const size_t count = is_row ? model->series_column_count : model->figure_count;
    double *figures = ws_bridge_write(guest->bridge, WS_FIGURES_BLOCK, WS_FLOAT64, count);
    for (size_t i = 0; i < count; i++)
        figures[i] = NAN;
    if (is_row)
        model->report_series(guest->params, asked->row, tally_of(guest), asked->replicas, figures);
    else
        model->report(guest->params, tally_of(guest), figures);
}

static bool theory(const guest_t *guest) {
    ws_reader_t text = ws_bridge_bytes(guest->bridge, WS_DATA_BLOCK);
    const double value = guest->model->theory(guest->params, ws_reader_text(&text));
    ws_bridge_put(guest->bridge, WS_FIGURES_BLOCK, WS_FLOAT64, &value, 1);
    return true;
}

static bool answer(guest_t *guest, uint32_t word, ws_error_t *error) {
    if (!guest->model)
        return load(guest, error);
    if (word == WS_DESCRIBE_MODEL) {
        ws_buffer_t list = {0};
        ws_description_write(guest->model, &list);
        put_buffer(guest, WS_TEXT_BLOCK, &list);
        return true;
    }
    if (word != WS_THEORY && (word < WS_RUN_BLOCK || word > WS_REPORT_SERIES))
        return ws_fail(error, "a plug-in can be a model, but an agent must be a Python file");
    if (!read_params(guest, error))
        return false;
    if (word == WS_RESOLVE)
        return resolve(guest, error);
    if (word == WS_THEORY)
        return theory(guest);
    const ws_plugin_question_t *asked =
        ws_bridge_read_exactly(guest->bridge, WS_NUMBERS_BLOCK, WS_UINT8, sizeof *asked);
    if (word == WS_RUN_BLOCK || word == WS_EXCHANGE)
        return prepare(guest, error) &&
               (word == WS_RUN_BLOCK ? run_block : exchange)(guest, asked, error);
    report(guest, asked, word == WS_REPORT_SERIES);
    return true;
}

void ws_plugin_guest_serve(ws_error_t *error) {
    guest_t guest = {.bridge = ws_bridge_open(WS_BRIDGE_DESCRIPTOR, WS_GUEST, error)};
    if (!guest.bridge)
        return;
    ws_lifeline_hold(WS_LIFELINE_DESCRIPTOR, WS_REPORT_DESCRIPTOR, "");
    setvbuf(stdout, NULL, _IOLBF, 0);
    for (;;) {
        const uint32_t word = await_turn(&guest);
        *error->text = '\0';
        error->key = NULL;
        const bool ok = answer(&guest, word, error) && ws_bridge_is_sound(guest.bridge, error);
        if (!ok) {
            ws_buffer_t list = {0};
            ws_buffer_append_text(&list, error->text);
            ws_buffer_append_text(&list, error->key);
            put_buffer(&guest, WS_TEXT_BLOCK, &list);
        }
        ws_bridge_pass(guest.bridge, ok ? WS_RETURN : WS_RAISE);
    }
}
