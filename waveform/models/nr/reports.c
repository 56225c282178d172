#include "waveform/models/nr/reports.h"

#include "common/exact_math.h"
#include "common/memory.h"
#include "waveform/models/nr/air.h"
#include "waveform/nr/precoding/open_loop.h"
#include "waveform/nr/precoding/sounding.h"

#include <stdlib.h>

struct ws_nr_reports {
    const ws_nr_config_t *config;
    ws_nr_adaptation_t *adaptation;
    ws_bundles_t bundles;
    ws_open_loop_t *open_loop;          // unless the reports choose the precoder
    ws_sounding_t *sounding;            // if there are reports
    ws_planes_t weights[WS_MAX_LAYERS]; // that they have chosen

    const ws_block_t *block;
    ws_stream_t stream;
    int64_t measured_slot;
};

// A report knows the interference only by its mean power.
static float reported_noise_power(const ws_nr_config_t *config) {
    double power = config->noise_power;
    for (size_t i = 0; i < config->interferer_count; i++)
        power += ws_from_db(config->interferers[i].power_db);
    return (float)power;
}

ws_nr_reports_t *ws_nr_reports_new(const ws_nr_config_t *config, ws_fading_t *fading,
                                   ws_nr_adaptation_t *adaptation) {
    const size_t ports = config->fading.tx_antennas;
    ws_nr_reports_t *self = ws_alloc(1, sizeof *self);
    self->config = config;
    self->adaptation = adaptation;
    self->bundles = ws_nr_bundles(config);
    if (config->precoder == WS_NR_RANDOM || config->precoder == WS_NR_NO_PRECODER)
        self->open_loop = ws_open_loop_new(ports, config->codebook_rows,
                                           config->precoder == WS_NR_RANDOM, &self->bundles);
    if (!self->open_loop || adaptation)
        self->sounding = ws_sounding_new(&(ws_sounding_config_t){
            ws_nr_channel_config(config, fading), config->allocation.first_prb,
            config->codebook_rows, self->bundles, reported_noise_power(config)});
    for (size_t i = 0; !self->open_loop && i < config->allocation.layers; i++)
        self->weights[i] = ws_planes_new(self->bundles.count * (i + 1), ports);
    return self;
}

void ws_nr_reports_destroy(ws_nr_reports_t *reports) {
    if (!reports)
        return;
    ws_open_loop_destroy(reports->open_loop);
    ws_sounding_destroy(reports->sounding);
    for (size_t i = 0; i < WS_MAX_LAYERS; i++)
        ws_planes_free(reports->weights[i]);
    free(reports);
}

void ws_nr_reports_start(ws_nr_reports_t *reports, const ws_block_t *block) {
    reports->block = block;
    reports->measured_slot = INT64_MIN;
    if (reports->config->precoder == WS_NR_RANDOM)
        ws_stream_open(&reports->stream, &block->entry, WS_NR_PRECODER_STREAM);
}

ws_precoding_t ws_nr_reports_precoding(ws_nr_reports_t *reports, size_t layers) {
    return reports->open_loop
               ? ws_open_loop_next(reports->open_loop, layers, &reports->stream)
               : (ws_precoding_t){&reports->bundles, layers, reports->weights[layers - 1]};
}

static void report_layers(ws_nr_reports_t *self, size_t layers) {
    const atomic_bool *is_abandoned = self->block->watcher.is_abandoned;
    if (self->config->precoder == WS_NR_TYPE_1)
        ws_sounding_type1(self->sounding, layers, is_abandoned, self->weights[layers - 1]);
    if (self->config->precoder == WS_NR_SVD)
        ws_sounding_svd(self->sounding, layers, is_abandoned, self->weights[layers - 1]);
    if (!self->adaptation)
        return;
    const ws_precoding_t precoding = ws_nr_reports_precoding(self, layers);
    size_t count = 0;
    const float *sinrs = ws_sounding_sinrs(self->sounding, &precoding, &count);
    ws_nr_adaptation_report(self->adaptation, layers, sinrs, count);
}

// The channel exists before a block's first slot too, so that slot already has a report.
void ws_nr_reports_advance(ws_nr_reports_t *reports, uint64_t slot) {
    const ws_nr_config_t *config = reports->config;
    if (!reports->sounding)
        return;
    const int64_t period = (int64_t)config->csi_period_slots;
    const int64_t latest = (int64_t)slot - (int64_t)config->csi_delay_slots;
    const int64_t measured = latest - (latest % period + period) % period;
    if (measured == reports->measured_slot)
        return;
    reports->measured_slot = measured;
    ws_sounding_measure(reports->sounding,
                        ((double)measured + 0.5) * ws_slot_s(config->spacing_hz));
    for (size_t layers = config->adapts ? 1 : config->allocation.layers;
         layers <= config->allocation.layers; layers++)
        report_layers(reports, layers);
}
