// A frame takes 386 slots of one symbol: its own, and one of the neighbouring frames' on each side
// for the filters and the delays to reach into. It goes through in tiles that fit the first-level
// cache. Each buffer starts with the last slot of the tile before, and the receiver runs one slot
// behind the transmitter.
#include "waveform/models/is95/air.h"

#include "common/memory.h"
#include "waveform/channel/doppler.h"
#include "waveform/models/is95/chip_kernels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    SLOT = WS_IS95_SYMBOL_CHIPS,
    SLOTS = WS_IS95_FRAME_SYMBOLS + 2,
    TILE_SLOTS = 8,
    STRIDE = (TILE_SLOTS + 1) * SLOT,
    PILOT = 0,
    OBSERVED = 1,
    MAX_CHANNELS = 1 + WS_IS95_MAX_USERS,
    STREAM_OTHER_USERS = WS_STREAM_FIRST_FREE,
};
_Static_assert((int64_t)WS_IS95_MAX_DELAY_US *WS_IS95_CHIP_RATE_HZ / 1000000 + 2 +
                       WS_IS95_FILTER_CHIPS <=
                   SLOT,
               "a delayed pulse ends within the next slot");

// The inter-chip interference of the transmit and receive filters together: -16.4 dB.
static const double INTER_CHIP_SHARE = 0.023;

typedef float waveform_t[WS_ARMS][WS_IS95_MAX_OVERSAMPLE * STRIDE];

struct ws_is95_air {
    float chips[WS_ARMS][STRIDE];
    float matched[WS_ARMS][STRIDE];
    waveform_t sent;
    waveform_t faded;

    ws_is95_air_config_t config;
    ws_stream_t others, fading, noise;
    float taps[WS_IS95_MAX_TAPS];
    uint64_t walsh[MAX_CHANNELS];
    uint64_t pn[WS_ARMS][WS_IS95_PN_SYMBOLS];
    float noise_sigma;

    ws_doppler_t *doppler;
    float gain_real[WS_IS95_MAX_PATHS][SLOTS], gain_imaginary[WS_IS95_MAX_PATHS][SLOTS];
    ptrdiff_t path_offsets[WS_IS95_MAX_OVERSAMPLE][WS_IS95_MAX_PATHS];
    ptrdiff_t finger_offsets[WS_IS95_MAX_PATHS][WS_IS95_MAX_TAPS];
    float late_share[WS_IS95_MAX_PATHS]; // the part of a symbol that arrives in the next slot

    // Of the frame under way.
    size_t first_pn_symbol;
    float llr_scale;
    uint32_t signs[SLOTS][2]; // a bit for each channel that sends random symbols
};

// Where a sample lies in a waveform, from the start of a chip; it may lie before that.
static ptrdiff_t sample_offset(ptrdiff_t sample, size_t oversample) {
    const size_t from_slot_before = (size_t)(sample + SLOT * (ptrdiff_t)oversample);
    return (ptrdiff_t)(from_slot_before % oversample * STRIDE + from_slot_before / oversample) -
           SLOT;
}

static void place_paths(ws_is95_air_t *air) {
    const size_t oversample = air->config.oversample;
    for (size_t path = 0; path < air->config.path_count; path++) {
        const ptrdiff_t delay = lround(air->config.paths[path].delay_us * 1e-6 *
                                       WS_IS95_CHIP_RATE_HZ * (double)oversample);
        for (size_t phase = 0; phase < oversample; phase++)
            air->path_offsets[phase][path] = sample_offset((ptrdiff_t)phase - delay, oversample);
        for (size_t k = 0; k < WS_IS95_FILTER_CHIPS * oversample; k++)
            air->finger_offsets[path][k] = sample_offset((ptrdiff_t)k + delay, oversample);
        air->late_share[path] =
            (float)((WS_IS95_FILTER_CHIPS / 2.0 + (double)delay / (double)oversample) / SLOT);
    }
}

// Traffic takes rows 8 to 63 except the sync channel's 32, then the spare paging rows 2 to 7.
static unsigned traffic_row(size_t user) {
    const unsigned row = 8 + (unsigned)user;
    return row < 32 ? row : row < 63 ? row + 1 : row - 61;
}

ws_is95_air_t *ws_is95_air_new(const ws_is95_air_config_t *config) {
    ws_is95_air_t *air = ws_alloc(1, sizeof *air);
    air->config = *config;
    ws_is95_filter(config->oversample, air->taps);
    for (size_t user = 0; user < config->users; user++)
        air->walsh[OBSERVED + user] = ws_is95_walsh(traffic_row(user));
    for (unsigned arm = 0; arm < WS_ARMS; arm++)
        ws_is95_short_pn(arm, air->pn[arm]);
    air->noise_sigma = (float)sqrt(config->noise_power / 2);
    place_paths(air);
    if (config->is_fading)
        air->doppler = ws_doppler_new(config->doppler_hz * SLOT / WS_IS95_CHIP_RATE_HZ, SLOTS);
    for (size_t slot = 0; slot < SLOTS; slot++)
        air->gain_real[0][slot] = 1;
    return air;
}

void ws_is95_air_destroy(ws_is95_air_t *air) {
    if (air)
        ws_doppler_destroy(air->doppler);
    free(air);
}

void ws_is95_air_start(ws_is95_air_t *air, const ws_xoshiro_t *entry) {
    ws_stream_open(&air->others, entry, STREAM_OTHER_USERS);
    ws_stream_open(&air->fading, entry, WS_STREAM_FADING);
    ws_stream_open(&air->noise, entry, WS_STREAM_NOISE);
}

// The complex chips PN_I - j PN_Q of a slot, under a Walsh row.
static void slot_code(const ws_is95_air_t *air, size_t slot, uint64_t walsh,
                      uint64_t code[WS_ARMS]) {
    const size_t symbol = (air->first_pn_symbol + slot) % WS_IS95_PN_SYMBOLS;
    code[WS_ARM_I] = air->pn[WS_ARM_I][symbol] ^ walsh;
    code[WS_ARM_Q] = ~air->pn[WS_ARM_Q][symbol] ^ walsh;
}

static void transmit(ws_is95_air_t *air, size_t first_slot, size_t slots, const float *observed) {
    const ws_chip_kernels_t *kernels = ws_chip_kernels();
    const size_t channels = 1 + air->config.users;
    for (size_t i = 0; i < slots; i++) {
        const size_t slot = first_slot + i;
        // Scrambling makes the other users' symbols random, whatever they carry.
        float amplitudes[MAX_CHANNELS];
        for (size_t channel = OBSERVED; channel < channels; channel++)
            amplitudes[channel] =
                (float)(1 - 2 * (int)(air->signs[slot][channel / 32] >> channel % 32 & 1));
        amplitudes[PILOT] = (float)air->config.pilot_amplitude;
        if (slot >= 1 && slot <= WS_IS95_FRAME_SYMBOLS)
            amplitudes[OBSERVED] = observed[slot - 1];
        uint64_t pn[WS_ARMS];
        slot_code(air, slot, 0, pn);
        const size_t at = (i + 1) * SLOT;
        kernels->spread(amplitudes, air->walsh, channels, pn,
                        (float *[]){air->chips[WS_ARM_I] + at, air->chips[WS_ARM_Q] + at});
    }
    for (size_t arm = 0; arm < WS_ARMS; arm++)
        kernels->shape(air->chips[arm] + SLOT, slots * SLOT, air->taps, air->config.oversample,
                       air->sent[arm] + SLOT, STRIDE);
}

static void fade(ws_is95_air_t *air, size_t first_slot, size_t slots) {
    const ws_chip_kernels_t *kernels = ws_chip_kernels();
    for (size_t i = 0; i < slots; i++) {
        ws_is95_complex_t gains[WS_IS95_MAX_PATHS];
        for (size_t path = 0; path < air->config.path_count; path++)
            gains[path] = (ws_is95_complex_t){air->gain_real[path][first_slot + i],
                                              air->gain_imaginary[path][first_slot + i]};
        const size_t at = (i + 1) * SLOT;
        for (size_t phase = 0; phase < air->config.oversample; phase++)
            kernels->mix((const float *[]){air->sent[WS_ARM_I] + at, air->sent[WS_ARM_Q] + at},
                         air->path_offsets[phase], gains, air->config.path_count,
                         (float *[]){air->faded[WS_ARM_I] + phase * STRIDE + at,
                                     air->faded[WS_ARM_Q] + phase * STRIDE + at});
    }
}

static float mean_gain(const float *gains, size_t slot, float late_share) {
    return gains[slot] + late_share * (gains[slot + 1] - gains[slot]);
}

// Adds one finger's share of the frame's symbols among the slots that the tile completes.
static void receive(ws_is95_air_t *air, waveform_t *received, size_t finger, size_t first_slot,
                    size_t slots, float *llrs) {
    const ws_chip_kernels_t *kernels = ws_chip_kernels();
    for (size_t arm = 0; arm < WS_ARMS; arm++)
        kernels->match((*received)[arm], air->finger_offsets[finger], air->taps,
                       WS_IS95_FILTER_CHIPS * air->config.oversample, slots * SLOT,
                       air->matched[arm]);
    for (size_t i = first_slot == 0 ? 2 : 0; i < slots; i++) {
        const size_t slot = first_slot + i - 1;
        uint64_t code[WS_ARMS];
        slot_code(air, slot, air->walsh[OBSERVED], code);
        const ws_is95_complex_t sum = kernels->despread(
            (const float *[]){air->matched[WS_ARM_I] + i * SLOT, air->matched[WS_ARM_Q] + i * SLOT},
            code);
        const float late_share = air->late_share[finger];
        llrs[slot - 1] +=
            air->llr_scale *
            (sum.real * mean_gain(air->gain_real[finger], slot, late_share) +
             sum.imaginary * mean_gain(air->gain_imaginary[finger], slot, late_share));
    }
}

static double frame_power(const ws_is95_air_t *air, size_t path) {
    double sum = 0;
    size_t count = 0;
    for (size_t slot = 0; slot < SLOTS; slot += TILE_SLOTS, count++)
        sum += air->gain_real[path][slot] * air->gain_real[path][slot] +
               air->gain_imaginary[path][slot] * air->gain_imaginary[path][slot];
    return sum / (double)count;
}

// One scale for the whole frame, so that the decoder's choice does not depend on it. It only has
// to keep the soft bits within their range, so a rough figure for the interference will do.
static float llr_scale(const ws_is95_air_t *air) {
    const ws_is95_air_config_t *config = &air->config;
    double total = 0, combined = 1e-30, squares = 0;
    for (size_t path = 0; path < config->path_count; path++) {
        const double power = frame_power(air, path);
        total += power;
        combined += path < config->fingers ? power : 0;
        squares += path < config->fingers ? power * power : 0;
    }
    // For a finger, the other paths interfere in full, and its own only between chips.
    const double heard = total - (1 - INTER_CHIP_SHARE) * squares / combined;
    const double arm_power =
        config->pilot_amplitude * config->pilot_amplitude + (double)config->users;
    return (float)(2 / (config->noise_power / 2 + arm_power * heard));
}

static void keep_last_slot(float *buffer, size_t phases, size_t slots) {
    for (size_t phase = 0; phase < phases; phase++)
        memcpy(buffer + phase * STRIDE, buffer + phase * STRIDE + slots * SLOT,
               SLOT * sizeof(float));
}

void ws_is95_air_send(ws_is95_air_t *air, uint64_t frame_number,
                      const float amplitudes[WS_IS95_FRAME_SYMBOLS],
                      float llrs[WS_IS95_FRAME_SYMBOLS]) {
    const ws_is95_air_config_t *config = &air->config;
    air->first_pn_symbol = (frame_number * WS_IS95_FRAME_SYMBOLS - 1) % WS_IS95_PN_SYMBOLS;
    ws_stream_words(&air->others, (uint32_t *)air->signs, sizeof air->signs / sizeof(uint32_t));
    for (size_t path = 0; config->is_fading && path < config->path_count; path++)
        ws_doppler_draw(air->doppler, &air->fading, config->paths[path].power, air->gain_real[path],
                        air->gain_imaginary[path]);
    air->llr_scale = llr_scale(air);
    memset(llrs, 0, WS_IS95_FRAME_SYMBOLS * sizeof(float));

    waveform_t *received = config->is_fading ? &air->faded : &air->sent;
    for (size_t first_slot = 0; first_slot < SLOTS; first_slot += TILE_SLOTS) {
        const size_t slots = WS_MIN(SLOTS - first_slot, (size_t)TILE_SLOTS);
        transmit(air, first_slot, slots, amplitudes);
        if (config->is_fading)
            fade(air, first_slot, slots);
        for (size_t arm = 0; arm < WS_ARMS; arm++)
            for (size_t phase = 0; phase < config->oversample; phase++)
                ws_stream_add_gaussian(&air->noise, air->noise_sigma,
                                       (*received)[arm] + phase * STRIDE + SLOT,
                                       slots * SLOT / WS_ROW);
        for (size_t finger = 0; finger < config->fingers; finger++)
            receive(air, received, finger, first_slot, slots, llrs);
        for (size_t arm = 0; arm < WS_ARMS; arm++) {
            keep_last_slot(air->chips[arm], 1, slots);
            keep_last_slot(air->sent[arm], config->oversample, slots);
            if (config->is_fading)
                keep_last_slot(air->faded[arm], config->oversample, slots);
        }
    }
}
