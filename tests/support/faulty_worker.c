// usage: faulty_worker FAULT NAME
// The real worker with something wrong in its model `link` or, for the fault "wrong-cell", in
// `cell`. It joins $FARM with keys/worker.key.
#include "common/memory.h"
#include "common/os/restart.h"
#include "waveform/registry.h"
#include "worker/worker.h"

enum { KILLER_BLOCK = 25, LARGEST_PROBE_BROADCAST_BYTES = 4000 };

static const char *fault;
static const ws_model_t *sound_model;

static volatile bool is_bottomless = true;

// NOLINTNEXTLINE(misc-no-recursion): it is meant to overflow the stack
static int descend(const volatile char *above) {
    const volatile char frame[256] = {*above};
    return is_bottomless ? descend(frame) + frame[1] : 0;
}

// Block 0 is what a probe computes.
static bool run_block(void *prepared, const ws_block_t *block, ws_error_t *error) {
    const bool ok = sound_model->run_block(prepared, block, error);
    if (streq(fault, "crash") && block->window == KILLER_BLOCK &&
        block->tally[WS_FRAME_ERRORS].count == block->tally[WS_FRAMES].count)
        abort(); // so only in a point at which every frame is wrong
    if (streq(fault, "overflow") && block->window == KILLER_BLOCK)
        descend("");
    if (streq(fault, "overflow-in-probe"))
        descend("");
    if (streq(fault, "always-wrong") || (streq(fault, "wrong") && block->window > 0) ||
        (streq(fault, "wrong-cell") && block->broadcast.left > LARGEST_PROBE_BROADCAST_BYTES))
        block->tally[WS_BIT_ERRORS].count++;
    return ok;
}

int main(int argc, char **argv) {
    const char *farm = getenv("FARM");
    if (argc != 3 || !farm)
        return 2;
    fault = argv[1];
    ws_wire_init();
    ws_restart_on_crash();
    ws_error_t error;
    sound_model = ws_model_find(ws_models, streq(fault, "wrong-cell") ? "cell" : "link", &error);
    static ws_model_t model;
    model = *sound_model;
    model.run_block = run_block;
    static ws_param_t params[64];
    if (streq(fault, "fewer-keys") && model.param_count <= WS_COUNT_OF(params)) {
        for (size_t i = 0; i < model.param_count; i++) {
            params[i] = model.params[i];
            if (streq(params[i].name, "code_blocks"))
                params[i].name = "unused";
        }
        model.params = params;
    }
    static const ws_model_t *models[16];
    for (size_t i = 0; ws_models[i]; i++)
        models[i] = ws_models[i] == sound_model ? &model : ws_models[i];

    static const volatile sig_atomic_t NEVER = 0;
    ws_key_t *key = ws_key_read("keys/worker.key", WS_WORKER, &error);
    ws_worker_config_t config = {.target = {.name = farm, .key = key},
                                 .worker_id = ws_wire_random(),
                                 .name = argv[2],
                                 .threads = 1,
                                 .models = models,
                                 .is_stopping = &NEVER};
    if (key && ws_address_parse(&config.target.address, farm, false, &error))
        ws_worker_run(&config, &error);
    fprintf(stderr, "%s\n", error.text);
    ws_key_destroy(key);
    return 1;
}
