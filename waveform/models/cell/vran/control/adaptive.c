#include "waveform/models/cell/vran/control/adaptive.h"

#include "common/memory.h"
#include "waveform/models/cell/vran/control/adaptive_placements.h"
#include "waveform/models/cell/vran/control/adaptive_shares.h"

#include <stdlib.h>

static const double LARGEST = 1e30;

// Updates the exponential means of an array of views, which hold only doubles. Returns false if the
// stored means are damaged.
static bool smooth(void *means, const void *latest, size_t bytes, double weight) {
    bool ok = true;
    for (size_t at = 0; at < bytes; at += sizeof(double)) {
        double mean, value;
        memcpy(&mean, (uint8_t *)means + at, sizeof mean);
        memcpy(&value, (const uint8_t *)latest + at, sizeof value);
        ok &= mean >= 0 && mean <= LARGEST;
        mean += weight * (value - mean);
        mean = mean > 1 / LARGEST ? mean : 0;
        memcpy((uint8_t *)means + at, &mean, sizeof mean);
    }
    return ok;
}

bool ws_adaptive_control(const ws_observation_t *observation, ws_action_t *actions,
                         ws_buffer_t *memory, ws_error_t *error) {
    const ws_ran_t *ran = observation->ran;
    const size_t flow_bytes = ran->flow_count * sizeof(ws_flow_view_t);
    const size_t resource_bytes = ran->resource_count * sizeof(ws_resource_view_t);
    if (memory->length == 0) {
        ws_buffer_append(memory, observation->flows, flow_bytes);
        ws_buffer_append(memory, observation->resources, resource_bytes);
    }
    // Files come and go, so a move must rest on more than one control period.
    const double weight =
        fmin(2.0 * observation->period_slots / ran->settings->vran.placement_slots, 1);
    if (memory->length != flow_bytes + resource_bytes ||
        !smooth(memory->bytes, observation->flows, flow_bytes, weight) ||
        !smooth(memory->bytes + flow_bytes, observation->resources, resource_bytes, weight))
        return ws_fail(error, "the controller's memory is damaged");
    ws_observation_t smoothed = *observation;
    smoothed.flows = (const void *)memory->bytes;
    smoothed.resources = (const void *)(memory->bytes + flow_bytes);
    ws_adapt_shares(observation, &smoothed, actions);
    if (observation->may_move)
        ws_adapt_placements(&smoothed, actions);
    return true;
}
