#include "waveform/models/cell/vran/transport/streams.h"

#include "common/memory.h"

#include <stdlib.h>

static const double GROWTH = 1.1; // of a stream that its radio link has held back

static const ws_flow_state_t *flow_of(const ws_ran_t *ran, const ws_flow_state_t *flows,
                                      size_t ru) {
    return &flows[ru * WS_SLICES + ran->settings->slice_of[WS_SERVICE_FULL_BUFFER]];
}

static bool passes(const ws_ran_t *ran, const ws_flow_state_t *flows, size_t ru, unsigned stage) {
    const ws_slice_t *slice = ws_ran_slice(ran, ran->settings->slice_of[WS_SERVICE_FULL_BUFFER]);
    return ws_packet_stages(slice->app, flow_of(ran, flows, ru)->placement) >> stage & 1;
}

static double claim_bytes(const ws_ru_report_t *report, size_t slice) {
    if (report && report->flows[slice].full_buffer_ues == 0)
        return 0;
    return !report || report->is_stream_held ? UINT32_MAX : GROWTH * report->stream_bytes;
}

// The streams through one resource.
typedef struct {
    uint16_t *rus;
    size_t count;
    double room_bytes;
} sharers_t;

static void gather(const ws_ran_t *ran, const ws_flow_state_t *flows, size_t index,
                   const double *room, sharers_t *through) {
    const ws_resource_t *resource = &ran->resources[index];
    const double work_per_byte = ws_stream_work(resource, 1);
    through->count = 0;
    through->room_bytes = work_per_byte > 0 ? room[index] / work_per_byte : INFINITY;
    for (size_t i = 0; i < resource->node->ru_count; i++)
        if (passes(ran, flows, resource->node->rus[i], resource->stage))
            through->rus[through->count++] = resource->node->rus[i];
}

// Max-min fairness: the largest claims are cut to one level, at which all fit.
static void cut_claims(const sharers_t *through, double *claims) {
    double level = 0;
    for (size_t above = through->count + 1, before = SIZE_MAX; above < before;) {
        double below_bytes = 0;
        before = above;
        above = 0;
        for (size_t i = 0; i < through->count; i++) {
            const double claim = claims[through->rus[i]];
            above += claim > level;
            below_bytes += claim > level ? 0 : claim;
        }
        if (above == 0)
            return;
        level = fmax(level, (through->room_bytes - below_bytes) / (double)above);
    }
    for (size_t i = 0; i < through->count; i++)
        claims[through->rus[i]] = fmin(claims[through->rus[i]], level);
}

// What no one has claimed is divided evenly, so that a network with room holds nobody back.
static void limit_extras(const sharers_t *through, const double *claims, double *extras) {
    double spare_bytes = through->room_bytes;
    for (size_t i = 0; i < through->count; i++)
        spare_bytes -= claims[through->rus[i]];
    for (size_t i = 0; i < through->count; i++)
        extras[through->rus[i]] =
            fmin(extras[through->rus[i]], fmax(spare_bytes, 0) / (double)through->count);
}

void ws_streams_allow(const ws_ran_t *ran, const ws_flow_state_t *flows,
                      const ws_ru_report_t *reports, const double *room, uint32_t *allowed_bytes) {
    const size_t rus = ran->settings->rus, slice = ran->settings->slice_of[WS_SERVICE_FULL_BUFFER];
    double *claims = ws_alloc(2 * rus, sizeof *claims), *extras = claims + rus;
    sharers_t through = {.rus = ws_alloc(rus, sizeof *through.rus)};
    for (size_t ru = 0; ru < rus; ru++) {
        claims[ru] = claim_bytes(reports ? &reports[ru] : NULL, slice);
        extras[ru] = INFINITY;
    }
    for (size_t i = ran->resource_count; i-- > 0;) {
        gather(ran, flows, i, room, &through);
        cut_claims(&through, claims);
    }
    for (size_t i = 0; i < ran->resource_count; i++) {
        gather(ran, flows, i, room, &through);
        limit_extras(&through, claims, extras);
    }
    for (size_t ru = 0; ru < rus; ru++)
        allowed_bytes[ru] = (uint32_t)fmin(claims[ru] + extras[ru], UINT32_MAX);
    free(claims);
    free(through.rus);
}

void ws_streams_charge(const ws_ran_t *ran, const ws_flow_state_t *flows,
                       const ws_ru_report_t *reports, ws_work_t *work) {
    for (size_t ru = 0; ru < ran->settings->rus; ru++)
        for (unsigned stage = 0; reports[ru].stream_bytes > 0 && stage < WS_STAGES; stage++)
            if (passes(ran, flows, ru, stage))
                work[ran->paths[ru][stage]].done += ws_stream_work(
                    &ran->resources[ran->paths[ru][stage]], reports[ru].stream_bytes);
}
