#include "waveform/models/cell/agents/predictor.h"

#include "common/memory.h"

#include <stdlib.h>

// The bridge's data blocks. The first three go to the agent, with one row for each UE. The last
// comes back.
enum { HISTORIES = WS_DATA_BLOCK, REPORT_COUNTS, UES, PREDICTIONS };

void ws_predictor_attach(ws_network_t *network, ws_ue_t *ue) {
    ue->history->reports = 0;
    memset(ue->history->cqis, ue->state.next_cqi, network->settings.cqi_history);
}

void ws_predictor_note(ws_network_t *network, ws_ue_t *ue) {
    const ws_ue_state_t *state = &ue->state;
    ws_cqi_history_t *history = ue->history;
    // A UE's first report at a station is outside the period, so there is no prediction to score
    // yet.
    if (history->reports++ > 0 && network->is_measuring) {
        ws_recorder_add_to_total(&network->recorder, WS_CQI_REPORTS, 1);
        ws_recorder_add_to_total(&network->recorder, WS_CQI_HITS, state->cqi == state->next_cqi);
        ws_recorder_add_to_total(&network->recorder, WS_CQI_ERROR_STEPS,
                                 (uint64_t)abs(state->cqi - state->next_cqi));
    }
    if (!network->predictor.code)
        return;
    const size_t length = network->settings.cqi_history;
    memmove(history->cqis, history->cqis + 1, length - 1);
    history->cqis[length - 1] = state->next_cqi;
    const uint32_t index = (uint32_t)(ue - network->station->ues);
    ws_buffer_append(&network->reporters, &index, sizeof index);
}

static size_t reporter_count(const ws_network_t *network) {
    return network->reporters.length / sizeof(uint32_t);
}

static ws_ue_t *reporter(const ws_network_t *network, size_t nth) {
    return &network->station->ues[((const uint32_t *)network->reporters.bytes)[nth]];
}

static void put_reports(void *context, ws_bridge_t *bridge) {
    const ws_network_t *network = context;
    const size_t count = reporter_count(network), length = network->settings.cqi_history;
    const uint64_t numbers[] = {network->key.v[0], network->key.v[1], network->station->ru,
                                network->slot};
    ws_bridge_put(bridge, WS_NUMBERS_BLOCK, WS_UINT64, numbers, WS_COUNT_OF(numbers));
    uint8_t *histories = ws_bridge_write(bridge, HISTORIES, WS_UINT8, count * length);
    uint32_t *reports = ws_bridge_write(bridge, REPORT_COUNTS, WS_UINT32, count);
    uint32_t *ids = ws_bridge_write(bridge, UES, WS_UINT32, count);
    for (size_t i = 0; i < count; i++) {
        const ws_ue_t *ue = reporter(network, i);
        memcpy(histories + i * length, ue->history->cqis, length);
        reports[i] = ue->history->reports;
        ids[i] = ue->state.id;
    }
}

static bool take_predictions(void *context, ws_bridge_t *bridge, ws_error_t *error) {
    const ws_network_t *network = context;
    const double *predictions =
        ws_bridge_read_exactly(bridge, PREDICTIONS, WS_FLOAT64, reporter_count(network));
    if (!predictions)
        return ws_fail(error, "the predictions are damaged");
    for (size_t i = 0; i < reporter_count(network); i++)
        reporter(network, i)->state.next_cqi =
            (uint8_t)(predictions[i] > 0 ? round(WS_MIN(predictions[i], WS_BEST_CQI)) : 0);
    return true;
}

bool ws_predictor_run(ws_network_t *network, const ws_block_t *block, ws_error_t *error) {
    if (network->reporters.length == 0)
        return true;
    const bool ok = ws_agent_call(&network->predictor,
                                  (ws_call_t){.word = WS_PREDICT,
                                              .is_abandoned = block->watcher.is_abandoned,
                                              .context = network,
                                              .put = put_reports,
                                              .take = take_predictions},
                                  &network->station->agent_state, error);
    network->reporters.length = 0;
    return ok;
}
