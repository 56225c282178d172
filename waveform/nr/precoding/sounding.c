#include "waveform/nr/precoding/sounding.h"

#include "common/memory.h"
#include "waveform/mimo/detector.h"
#include "waveform/mimo/eigen.h"
#include "waveform/nr/precoding/codebook.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { PLACE_PRBS = 2, MAX_PLACES = WS_MAX_PRBS / PLACE_PRBS + 1 };

typedef struct {
    double re[WS_MAX_PORTS * WS_MAX_PORTS], im[WS_MAX_PORTS * WS_MAX_PORTS];
} square_t;

struct ws_sounding {
    ws_sounding_config_t config;
    size_t ports, antennas, places;
    ws_bundles_t subbands;
    ws_subcarrier_channel_t *channel;
    ws_codebook_t codebooks[WS_MAX_LAYERS]; // each is set up when it is first needed
    // These planes run across the places.
    ws_planes_t matrix, halves[2], precoded, silence, symbols, sinr;
    ws_planes_t candidate;
    float sinrs[WS_MAX_LAYERS * MAX_PLACES];
    square_t gram, vectors;
};

// Table 5.2.1.4-2 of TS 38.214, by the smaller size. Bundles that are wider take its place.
static ws_bundles_t subbands_of(const ws_sounding_config_t *config, size_t prbs) {
    const size_t size = prbs < 24 ? 0 : prbs < 73 ? 4 : prbs < 145 ? 8 : 16;
    const ws_bundles_t subbands = ws_bundles_of(config->first_prb, prbs, size);
    return subbands.count < config->bundles.count ? subbands : config->bundles;
}

// Returns the first place that starts at or after this subcarrier.
static size_t place_of(const ws_sounding_t *self, size_t subcarrier) {
    const size_t prb = subcarrier / WS_PRB_SUBCARRIERS;
    return prb == 0 ? 0 : WS_DIVIDE_UP(prb + self->config.first_prb % PLACE_PRBS, PLACE_PRBS);
}

ws_sounding_t *ws_sounding_new(const ws_sounding_config_t *config) {
    ws_sounding_t *self = ws_alloc(1, sizeof *self);
    ws_subcarrier_config_t coarse = config->channel;
    self->config = *config;
    self->ports = coarse.tx_antennas;
    self->antennas = coarse.rx_antennas;
    self->subbands = subbands_of(config, coarse.subcarriers / WS_PRB_SUBCARRIERS);
    self->places = coarse.subcarriers = place_of(self, coarse.subcarriers);
    coarse.first_hz += config->first_prb % PLACE_PRBS ? 0 : WS_PRB_SUBCARRIERS * coarse.spacing_hz;
    coarse.spacing_hz *= PLACE_PRBS * WS_PRB_SUBCARRIERS;
    self->channel = ws_subcarrier_channel_new(&coarse);
    self->matrix = ws_planes_new(self->ports * self->antennas, self->places);
    ws_planes_t *const others[] = {&self->halves[0], &self->halves[1], &self->precoded,
                                   &self->silence,   &self->symbols,   &self->sinr};
    for (size_t i = 0; i < WS_COUNT_OF(others); i++)
        *others[i] = ws_planes_new(WS_MAX_LAYERS * self->antennas, self->places);
    self->candidate = ws_planes_new(WS_MAX_LAYERS, self->ports);
    return self;
}

void ws_sounding_destroy(ws_sounding_t *sounding) {
    if (!sounding)
        return;
    const ws_planes_t planes[] = {sounding->matrix,   sounding->halves[0], sounding->halves[1],
                                  sounding->precoded, sounding->silence,   sounding->symbols,
                                  sounding->sinr,     sounding->candidate};
    for (size_t i = 0; i < WS_COUNT_OF(planes); i++)
        ws_planes_free(planes[i]);
    ws_subcarrier_channel_destroy(sounding->channel);
    free(sounding);
}

void ws_sounding_measure(ws_sounding_t *sounding, double time_s) {
    ws_subcarrier_channel_at(sounding->channel, time_s, sounding->matrix);
}

// Some of the ports or of the places.
typedef struct {
    size_t first, end;
} range_t;

static void precode(const ws_sounding_t *self, ws_planes_t weights, size_t layers, range_t ports,
                    range_t places, ws_planes_t to) {
    const ws_weights_t used = {weights.re + ports.first, weights.im + ports.first, layers,
                               ports.end - ports.first,  weights.stride,           1};
    for (size_t antenna = 0; antenna < self->antennas; antenna++) {
        const ws_planes_t from =
            ws_planes_from(self->matrix, ports.first * self->antennas + antenna);
        ws_plane_kernels()->combine(
            &used, ws_planes_after(ws_planes_every(from, self->antennas), places.first),
            places.end - places.first,
            ws_planes_after(ws_planes_every(ws_planes_from(to, antenna), self->antennas),
                            places.first));
    }
}

static range_t places_of(const ws_sounding_t *self, const ws_bundles_t *bundles, size_t bundle) {
    return (range_t){place_of(self, bundles->starts[bundle]),
                     place_of(self, bundles->starts[bundle + 1])};
}

static ws_detection_t detection_of(const ws_sounding_t *self, size_t layers) {
    return (ws_detection_t){self->precoded,
                            {self->antennas, layers, self->places},
                            self->silence,
                            self->config.noise_power,
                            0};
}

// Returns the capacity of a choice of beams with the best phase in each subband, and writes those.
static double try_beams(ws_sounding_t *self, const ws_codebook_t *codebook, size_t beams,
                        uint8_t *phases) {
    const ws_plane_kernels_t *kernels = ws_plane_kernels();
    const size_t layers = codebook->layers, half = self->ports / 2,
                 planes = layers * self->antennas;
    const ws_detection_t detection = detection_of(self, layers);
    const range_t all = {0, self->places};
    ws_codebook_write(codebook, beams, 0, self->candidate);
    precode(self, self->candidate, layers, (range_t){0, half}, all, self->halves[0]);
    precode(self, self->candidate, layers, (range_t){half, 2 * half}, all, self->halves[1]);
    float best[MAX_PLACES] = {0}, bits[MAX_PLACES + WS_PLANE_LANES];
    for (size_t phase = 0; phase < codebook->phase_choices; phase++) {
        if (phase > 0)
            kernels->scale(self->halves[1], planes, self->places, (ws_complex_t){0, 1});
        ws_planes_copy(self->halves[0], planes, self->precoded);
        ws_planes_copy(self->halves[1], planes, self->symbols);
        kernels->butterfly(self->precoded, self->symbols, planes, self->places);
        ws_detector_kernels()->capacity(&detection, bits);
        for (size_t i = 0; i < self->subbands.count; i++) {
            const range_t places = places_of(self, &self->subbands, i);
            float sum = 0;
            for (size_t place = places.first; place < places.end; place++)
                sum += bits[place];
            if (phase == 0 || sum > best[i]) {
                best[i] = sum;
                phases[i] = (uint8_t)phase;
            }
        }
    }
    double total = 0;
    for (size_t i = 0; i < self->subbands.count; i++)
        total += best[i];
    return total;
}

void ws_sounding_type1(ws_sounding_t *sounding, size_t layers, const atomic_bool *is_abandoned,
                       ws_planes_t weights) {
    ws_codebook_t *codebook = &sounding->codebooks[layers - 1];
    if (codebook->layers == 0)
        ws_codebook_init(codebook, sounding->ports, sounding->config.panel_rows, layers);
    uint8_t phases[MAX_PLACES] = {0};
    size_t best = 0;
    double most_bits = -1;
    for (size_t beams = 0; beams < codebook->beam_choices && !(is_abandoned && *is_abandoned);
         beams++) {
        const double bits = try_beams(sounding, codebook, beams, phases);
        best = bits > most_bits ? beams : best;
        most_bits = fmax(bits, most_bits);
    }
    try_beams(sounding, codebook, best, phases);
    const ws_bundles_t *bundles = &sounding->config.bundles;
    for (size_t i = 0, subband = 0; i < bundles->count; i++) {
        subband += bundles->starts[i] >= sounding->subbands.starts[subband + 1];
        ws_codebook_write(codebook, best, phases[subband], ws_planes_from(weights, i * layers));
    }
}

// A bundle's matrices, one above the other, have a row for each antenna of each place.
static ws_complex_t stacked(const ws_sounding_t *self, range_t places, size_t row, size_t port) {
    return ws_planes_get(self->matrix, port * self->antennas + row % self->antennas,
                         places.first + row / self->antennas);
}

// Finds the eigenvectors of H H^H if `is_left`, and else those of H^H H.
static void decompose(ws_sounding_t *self, range_t places, size_t rows, bool is_left) {
    const size_t size = is_left ? rows : self->ports, terms = is_left ? self->ports : rows;
    memset(self->gram.re, 0, size * size * sizeof(double));
    memset(self->gram.im, 0, size * size * sizeof(double));
    for (size_t k = 0; k < terms; k++) {
        double re[WS_MAX_PORTS], im[WS_MAX_PORTS];
        for (size_t i = 0; i < size; i++) {
            const ws_complex_t entry = is_left ? stacked(self, places, i, k)
                                               : ws_complex_conjugate(stacked(self, places, k, i));
            re[i] = entry.re;
            im[i] = entry.im;
        }
        for (size_t i = 0; i < size; i++)
            for (size_t j = 0; j < size; j++) {
                self->gram.re[i * size + j] += re[i] * re[j] + im[i] * im[j];
                self->gram.im[i * size + j] += im[i] * re[j] - re[i] * im[j];
            }
    }
    double values[WS_MAX_PORTS];
    ws_eigen((ws_square_t){size, self->gram.re, self->gram.im}, values,
             (ws_square_t){size, self->vectors.re, self->vectors.im});
}

static ws_complex_t eigenvector_at(const ws_sounding_t *self, size_t at) {
    return (ws_complex_t){(float)self->vectors.re[at], (float)self->vectors.im[at]};
}

// The smaller of the two products is decomposed; H^H turns a left vector into the right one.
static void write_singular_vectors(ws_sounding_t *self, range_t places, size_t layers,
                                   ws_planes_t weights) {
    const size_t rows = (places.end - places.first) * self->antennas;
    const bool is_left = rows < self->ports;
    decompose(self, places, rows, is_left);
    for (size_t layer = 0; layer < layers; layer++) {
        ws_complex_t vector[WS_MAX_PORTS] = {0};
        float power = 1e-30F;
        for (size_t port = 0; port < self->ports; port++) {
            if (!is_left)
                vector[port] = eigenvector_at(self, layer * self->ports + port);
            for (size_t row = 0; is_left && row < rows; row++)
                vector[port] = ws_complex_add(
                    vector[port],
                    ws_complex_times(ws_complex_conjugate(stacked(self, places, row, port)),
                                     eigenvector_at(self, layer * rows + row)));
            power += vector[port].re * vector[port].re + vector[port].im * vector[port].im;
        }
        for (size_t port = 0; port < self->ports; port++)
            ws_planes_set(weights, layer, port,
                          ws_complex_scale(vector[port], 1 / sqrtf(power * (float)layers)));
    }
}

void ws_sounding_svd(ws_sounding_t *sounding, size_t layers, const atomic_bool *is_abandoned,
                     ws_planes_t weights) {
    const ws_bundles_t *bundles = &sounding->config.bundles;
    for (size_t i = 0; i < bundles->count && !(is_abandoned && *is_abandoned); i++)
        write_singular_vectors(sounding, places_of(sounding, bundles, i), layers,
                               ws_planes_from(weights, i * layers));
}

const float *ws_sounding_sinrs(ws_sounding_t *sounding, const ws_precoding_t *precoding,
                               size_t *count) {
    const size_t layers = precoding->layers, places = sounding->places;
    for (size_t i = 0; i < precoding->bundles->count; i++)
        precode(sounding, ws_planes_from(precoding->weights, i * layers), layers,
                (range_t){0, sounding->ports}, places_of(sounding, precoding->bundles, i),
                sounding->precoded);
    const ws_detection_t detection = detection_of(sounding, layers);
    ws_detector_kernels()->equalise(&detection, sounding->symbols, sounding->sinr);
    for (size_t layer = 0; layer < layers; layer++)
        memcpy(sounding->sinrs + layer * places, ws_planes_from(sounding->sinr, layer).re,
               places * sizeof(float));
    *count = layers * places;
    return sounding->sinrs;
}
