#include "tests/support/cell_bench.h"

#include "common/memory.h"
#include "seedtable/table.h"
#include "waveform/models/cell/simulation/exchange.h"
#include "waveform/models/cell/simulation/window.h"
#include "waveform/models/cell/state/network.h"
#include "waveform/models/cell/vran/vran.h"

#include <stdlib.h>

bench_t bench_of(const char *settings) {
    ws_point_t *point = point_of("cell", 1, "%s shard_rus=1000", settings);
    bench_t bench = {.run = {point, ws_alloc(ws_layout_bytes(&point->layout), 1)}};
    bench.prepared = point->model->prepare(point->params, &bench.error);
    return bench;
}

void bench_clear(bench_t *bench) {
    bench->run.point->model->release(bench->prepared);
    ws_point_destroy(bench->run.point);
    free(bench->run.tally);
    ws_buffer_clear(&bench->broadcast);
    ws_buffer_clear(&bench->input);
    ws_buffer_clear(&bench->output);
    ws_buffer_clear(&bench->network);
}

bool bench_exchange(bench_t *bench, uint64_t window) {
    const ws_reader_t output = ws_reader_of(&bench->output);
    const bool is_last = window == bench->run.point->plan.windows;
    bench->broadcast.length = bench->input.length = 0;
    return ws_cell_exchange(bench->prepared,
                            &(ws_exchange_t){.entry = ws_seed_entry(1, 0),
                                             .window = window,
                                             .outputs = &output,
                                             .output_count = window > 0,
                                             .broadcast = is_last ? NULL : &bench->broadcast,
                                             .inputs = is_last ? NULL : &bench->input,
                                             .network = &bench->network,
                                             .tally = bench->run.tally},
                            &bench->error);
}

bool bench_run_block(bench_t *bench, uint64_t window) {
    bench->output.length = 0;
    return ws_cell_run_block(bench->prepared,
                             &(ws_block_t){.entry = ws_seed_entry(1, 0),
                                           .window = window,
                                           .broadcast = ws_reader_of(&bench->broadcast),
                                           .input = ws_reader_of(&bench->input),
                                           .output = &bench->output,
                                           .tally = bench->run.tally},
                             &bench->error);
}

bool bench_run_under(bench_t *bench, ws_controller_fn *controller) {
    const ws_network_t *network = bench->prepared;
    ws_vran_set_controller(network->vran, controller);
    const uint64_t windows = bench->run.point->plan.windows;
    for (uint64_t window = 0; window < windows; window++)
        if (!bench_exchange(bench, window) || !bench_run_block(bench, window))
            return false;
    return bench_exchange(bench, windows);
}
