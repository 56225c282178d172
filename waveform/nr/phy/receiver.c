#include "waveform/nr/phy/receiver.h"

#include "common/memory.h"
#include "waveform/ch_estimation/covariance.h"
#include "waveform/ch_estimation/least_squares.h"
#include "waveform/ch_estimation/wiener/wiener.h"
#include "waveform/nr/phy/despreader.h"
#include "waveform/nr/phy/phase_tracker.h"

#include <math.h>
#include <stdlib.h>

// What is built for a number of layers when it is first used.
typedef struct {
    ws_estimate_t estimate;
    ws_wiener_t *wiener;
} rank_t;

struct ws_receiver {
    ws_receiver_config_t config;
    size_t subcarriers;
    rank_t ranks[WS_MAX_LAYERS];
    ws_covariance_t *covariance;
    ws_despreader_t *despreader; // with DFT-s-OFDM only
    ws_phase_tracker_t tracker;
    ws_planes_t pilots, matrix, other_matrix, factor, symbols, sinr;
    ws_soft_rows_t soft;
    uint16_t *list;
};

// A slot on its way through the receiver.
typedef struct {
    const ws_slot_grant_t *grant;
    ws_planes_t received;
    const ws_slot_truth_t *truth;
    ws_plane_shape_t shape;
    const ws_estimate_t *estimate; // NULL for the perfect estimator
    bool has_phases, is_coloured;
    ws_complex_t phases[WS_SLOT_SYMBOLS]; // which the estimate lacks
    ws_estimation_error_t error;
} slot_t;

ws_receiver_t *ws_receiver_new(const ws_receiver_config_t *config) {
    const size_t length = config->bundles.starts[config->bundles.count],
                 antennas = config->antennas;
    const size_t row_bytes = WS_DIVIDE_UP(length, WS_CACHE_LINE_BYTES) * WS_CACHE_LINE_BYTES;
    ws_receiver_t *self = ws_alloc(1, sizeof *self);
    *self = (ws_receiver_t){
        .config = *config,
        .subcarriers = length,
        .covariance = ws_covariance_new(antennas, config->first_prb, length),
        .despreader = config->is_dft_spread ? ws_despreader_new(length) : NULL,
        .pilots = ws_planes_new(WS_MAX_PILOT_SYMBOLS * antennas, length),
        .matrix = ws_planes_new(WS_MAX_LAYERS * antennas, length),
        .other_matrix = ws_planes_new(WS_MAX_LAYERS * antennas, length),
        .factor = ws_planes_new(ws_triangle_planes(antennas), length),
        .symbols = ws_planes_new(WS_SLOT_SYMBOLS, length),
        .sinr = ws_planes_new(WS_SLOT_SYMBOLS, length),
        .soft = {ws_alloc((size_t)WS_NR_MAX_SYMBOL_BITS * WS_MAX_LAYERS, row_bytes), row_bytes},
        .list = ws_alloc(length, sizeof(uint16_t))};
    return self;
}

void ws_receiver_destroy(ws_receiver_t *receiver) {
    if (!receiver)
        return;
    for (size_t i = 0; i < WS_MAX_LAYERS; i++) {
        ws_estimate_clear(&receiver->ranks[i].estimate);
        ws_wiener_destroy(receiver->ranks[i].wiener);
    }
    ws_covariance_destroy(receiver->covariance);
    ws_despreader_destroy(receiver->despreader);
    const ws_planes_t planes[] = {receiver->pilots, receiver->matrix,  receiver->other_matrix,
                                  receiver->factor, receiver->symbols, receiver->sinr};
    for (size_t i = 0; i < WS_COUNT_OF(planes); i++)
        ws_planes_free(planes[i]);
    free(receiver->soft.rows);
    free(receiver->list);
    free(receiver);
}

void ws_receiver_reset(ws_receiver_t *receiver) {
    receiver->tracker = (ws_phase_tracker_t){0};
}

static ws_pilots_t read_pilots(ws_receiver_t *self, slot_t *slot) {
    const ws_plane_kernels_t *kernels = ws_plane_kernels();
    const ws_slot_format_t *format = slot->grant->format;
    const ws_pilots_t pilots = {format->dmrs, self->pilots, format->dmrs_boost};
    const size_t antennas = slot->shape.rows, *numbers = format->dmrs.numbers;
    for (size_t i = 0; i < format->dmrs.count; i++)
        kernels->divide_out(ws_planes_from(slot->received, numbers[i] * antennas), antennas,
                            ws_planes_from(slot->grant->dmrs, i), self->subcarriers,
                            ws_planes_from(self->pilots, i * antennas));
    slot->has_phases = format->allocation.ptrs_symbols || self->config.tracks_frequency;
    if (format->allocation.ptrs_symbols)
        ws_track_dmrs(&pilots, slot->shape, slot->phases);
    else if (slot->has_phases)
        ws_track_frequency(&self->tracker, &pilots, slot->shape, slot->phases);
    for (size_t i = 0; i < format->dmrs.count && (slot->has_phases || pilots.boost != 1); i++) {
        const ws_complex_t phase =
            slot->has_phases ? slot->phases[numbers[i]] : (ws_complex_t){1, 0};
        kernels->scale(ws_planes_from(self->pilots, i * antennas), antennas, self->subcarriers,
                       ws_complex_scale(ws_complex_conjugate(phase), 1 / sqrtf(pilots.boost)));
    }
    return pilots;
}

// Returns whether the noise is coloured. A filter that has smoothed too much leaves some of the
// signal in its residuals, so under strong interference the two estimates improve each other.
static bool measure_colour(ws_receiver_t *self, rank_t *rank, const ws_pilots_t *pilots) {
    enum { MAX_REFINEMENTS = 2 };
    const float worthwhile = 0.5F;
    float share = ws_covariance_estimate(self->covariance, &rank->estimate, self->factor), used = 1;
    for (size_t i = 0; rank->wiener && i < MAX_REFINEMENTS && share < worthwhile * used; i++) {
        ws_wiener_refine(rank->wiener, pilots, used = share, &rank->estimate);
        share = ws_covariance_estimate(self->covariance, &rank->estimate, self->factor);
    }
    return share < 1;
}

static void estimate_channel(ws_receiver_t *self, slot_t *slot) {
    rank_t *rank = &self->ranks[slot->shape.columns - 1];
    const ws_pilots_t pilots = read_pilots(self, slot);
    if (!rank->estimate.residuals.re)
        ws_estimate_init(&rank->estimate, slot->shape);
    if (self->config.estimator == WS_ESTIMATOR_LS) {
        ws_least_squares_estimate(&pilots, &self->config.bundles, &rank->estimate);
    } else {
        if (!rank->wiener)
            rank->wiener = ws_wiener_new(slot->shape, &self->config.bundles);
        ws_wiener_estimate(rank->wiener, &pilots, &rank->estimate);
    }
    slot->estimate = &rank->estimate;
    slot->is_coloured =
        self->config.detector != WS_DETECTOR_MMSE && measure_colour(self, rank, &pilots);
    if (slot->grant->format->allocation.ptrs_symbols)
        ws_track_ptrs(slot->grant, slot->received, &rank->estimate.response,
                      slot->is_coloured ? &self->factor : NULL, slot->phases);
}

static void write_matrix(const ws_response_t *response, const ws_complex_t *gains, size_t symbol,
                         ws_planes_t matrix) {
    ws_response_of_symbol(response, symbol, matrix);
    if (gains)
        ws_plane_kernels()->scale(matrix, response->shape.rows * response->shape.columns,
                                  response->shape.length, gains[symbol]);
}

// The next two write a symbol's matrix, and the factor if the noise is coloured. They return the
// noise power that remains after whitening.

static float use_estimate(ws_receiver_t *self, slot_t *slot, size_t symbol) {
    write_matrix(&slot->estimate->response, slot->has_phases ? slot->phases : NULL, symbol,
                 self->matrix);
    write_matrix(slot->truth->response, slot->truth->symbol_gains, symbol, self->other_matrix);
    const ws_comparison_t sums =
        ws_plane_kernels()->compare(self->matrix, self->other_matrix,
                                    slot->shape.rows * slot->shape.columns, self->subcarriers);
    slot->error.error_energy += sums.difference_power;
    slot->error.channel_energy += sums.b_power;
    return slot->estimate->noise_power + slot->estimate->error_powers[symbol];
}

static float use_truth(ws_receiver_t *self, slot_t *slot, size_t symbol) {
    const ws_plane_kernels_t *kernels = ws_plane_kernels();
    const ws_slot_truth_t *truth = slot->truth;
    const size_t antennas = slot->shape.rows, length = self->subcarriers;
    float noise_power = truth->noise_power;
    write_matrix(truth->response, truth->symbol_gains, symbol, self->matrix);
    slot->is_coloured = truth->interferer_count > 0 && self->config.detector != WS_DETECTOR_MMSE;
    if (slot->is_coloured) {
        ws_planes_clear(self->factor, ws_triangle_planes(antennas));
        for (size_t i = 0; i < antennas; i++)
            for (size_t k = 0; k < length; k++)
                ws_planes_from(self->factor, ws_triangle_at(i, i)).re[k] = noise_power;
    }
    for (size_t i = 0; i < truth->interferer_count; i++) {
        const ws_plane_shape_t shape = truth->interferers[i]->shape;
        const ws_planes_t matrix = self->other_matrix;
        ws_response_of_symbol(truth->interferers[i], symbol, matrix);
        if (slot->is_coloured)
            kernels->add_covariance(matrix, shape, self->factor);
        else
            noise_power +=
                kernels->compare(matrix, matrix, antennas * shape.columns, length).a_power /
                (float)(antennas * length);
    }
    if (slot->is_coloured)
        kernels->factorise(self->factor, antennas, length);
    return slot->is_coloured ? 1 : noise_power;
}

static ws_detection_t prepare_symbol(ws_receiver_t *self, slot_t *slot, size_t symbol) {
    const ws_detection_t detection = {
        .channel = self->matrix,
        .shape = slot->shape,
        .received = ws_planes_from(slot->received, symbol * slot->shape.rows),
        .noise_power =
            slot->estimate ? use_estimate(self, slot, symbol) : use_truth(self, slot, symbol),
        .evm_power = slot->estimate ? 0 : slot->truth->evm_power};
    if (slot->is_coloured) {
        ws_plane_kernels()->whiten(self->factor, self->matrix, slot->shape);
        ws_plane_kernels()->whiten(self->factor, detection.received,
                                   (ws_plane_shape_t){slot->shape.rows, 1, self->subcarriers});
    }
    return detection;
}

// The search takes all noise to be white, so it counts the transmitter's error by its mean power.
static void search_symbol(const ws_receiver_t *self, ws_detection_t detection, ws_pam_t pam) {
    const size_t antennas = detection.shape.rows, length = self->subcarriers;
    if (detection.evm_power > 0)
        detection.noise_power +=
            detection.evm_power / (float)(antennas * length) *
            ws_plane_kernels()->compare(self->matrix, self->matrix, 2 * antennas, length).a_power;
    ws_detector_kernels()->search(&detection, pam, self->soft);
}

static void detect_symbol(ws_receiver_t *self, slot_t *slot, size_t symbol, ws_pam_t pam) {
    const ws_detector_kernels_t *kernels = ws_detector_kernels();
    const size_t layers = slot->shape.columns, plane = self->despreader ? symbol : 0;
    if (self->config.detector == WS_DETECTOR_ML && layers == 2) {
        search_symbol(self, prepare_symbol(self, slot, symbol), pam);
        return;
    }
    if (!self->despreader) {
        const ws_detection_t detection = prepare_symbol(self, slot, symbol);
        kernels->equalise(&detection, self->symbols, self->sinr);
    }
    kernels->demap(pam, ws_planes_from(self->symbols, plane), ws_planes_from(self->sinr, plane),
                   layers, self->subcarriers, self->soft);
}

// With DFT-s-OFDM, all symbols are equalised first, so that one FFT can take them back together.
static void despread(ws_receiver_t *self, slot_t *slot) {
    uint16_t data_symbols = 0;
    for (size_t symbol = 0; symbol < WS_SLOT_SYMBOLS; symbol++) {
        if (slot->grant->format->data_elements[symbol] == 0)
            continue;
        const ws_detection_t detection = prepare_symbol(self, slot, symbol);
        ws_detector_kernels()->equalise(&detection, ws_planes_from(self->symbols, symbol),
                                        ws_planes_from(self->sinr, symbol));
        data_symbols |= (uint16_t)(1U << symbol);
    }
    ws_despreader_run(self->despreader, data_symbols, self->symbols, self->sinr);
}

ws_estimation_error_t ws_receiver_run(ws_receiver_t *receiver, const ws_slot_grant_t *grant,
                                      ws_planes_t received, const ws_slot_truth_t *truth,
                                      const ws_sch_transmission_t *soft,
                                      const atomic_bool *is_abandoned) {
    const ws_pam_t pam = ws_modulation_arm(grant->modulation);
    const size_t layers = grant->format->allocation.layers;
    slot_t slot = {.grant = grant,
                   .received = received,
                   .truth = truth,
                   .shape = {receiver->config.antennas, layers, receiver->subcarriers}};
    if (receiver->config.estimator != WS_ESTIMATOR_PERFECT)
        estimate_channel(receiver, &slot);
    if (receiver->despreader)
        despread(receiver, &slot);
    for (size_t symbol = 0, done = 0; symbol < WS_SLOT_SYMBOLS; symbol++) {
        if (grant->format->data_elements[symbol] == 0 || (is_abandoned && *is_abandoned))
            continue;
        const ws_data_elements_t data = ws_grant_data(grant, symbol, receiver->list);
        detect_symbol(receiver, &slot, symbol, pam);
        ws_mapping_kernels()->collect(receiver->soft, &data, 2 * pam.bits, soft->planes + done,
                                      soft->plane_bytes);
        done += data.count * layers;
    }
    return slot.error;
}
