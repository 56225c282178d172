#include "waveform/models/wifi/mimo/mimo_link.h"

#include "waveform/channel/tgax/channel.h"
#include "waveform/mimo/algebra.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_TRANSMITTERS = 1 + WS_MAX_INTERFERERS, NO_PAIR = WS_WIFI_MAX_RU_TONES };

typedef struct {
    ws_tgax_channel_t *channel;
    ws_complex_row_t *responses; // at the two tones of the current pair
} user_channel_t;

// The wanted transmitter, or an interferer, which sends a packet of the same format to its own
// users.
typedef struct {
    // The channels to its own users. An interferer has one more at the end, to the observed user.
    user_channel_t channels[WS_MAX_ANTENNAS + 1];
    size_t channel_count, to_observed;
    size_t streams; // those whose gains at the observed user are needed
    float power;
    ws_complex_row_t *gains;
} transmitter_t;

struct ws_mimo_link {
    ws_solved_tone_t solved;
    ws_complex_row_t gains[MAX_TRANSMITTERS * WS_MAX_MATRIX_ENTRIES];
    ws_receiver_settings_t receiver_settings;
    ws_mimo_link_config_t config;
    ws_tone_t tones[WS_WIFI_MAX_RU_TONES];
    size_t tone_count, current_pair;
    transmitter_t transmitters[MAX_TRANSMITTERS];
    ws_stream_t fading, interferers_fading;
};

// Returns how many streams reach the user from its own transmitter. Zero forcing cancels those of
// other users exactly if the user has a stream for each of its antennas.
static size_t known_streams(const ws_mimo_link_config_t *config) {
    const ws_mimo_shape_t *mimo = &config->mimo;
    return config->is_fading && !config->listens_to_interferer && mimo->streams < mimo->rx_antennas
               ? mimo->users * mimo->streams
               : mimo->streams;
}

static size_t matrix_entries(const ws_mimo_link_t *mimo_link) {
    return mimo_link->config.mimo.tx_antennas * mimo_link->config.mimo.rx_antennas;
}

static void add_channel(ws_mimo_link_t *mimo_link, transmitter_t *transmitter, size_t user) {
    const ws_mimo_link_config_t *config = &mimo_link->config;
    const size_t pairs = mimo_link->tone_count / 2;
    double offsets_hz[WS_WIFI_MAX_RU_TONES / 2];
    for (size_t pair = 0; pair < pairs; pair++)
        offsets_hz[pair] = 0.5 * WS_SUBCARRIER_SPACING_HZ *
                           (mimo_link->tones[mimo_link->tone_count - 1 - pair].subcarrier -
                            mimo_link->tones[pair].subcarrier);
    const ws_tgax_link_t link = {config->tgax_model,       config->bandwidth_mhz,
                                 config->distance_m,       user,
                                 config->mimo.tx_antennas, config->mimo.rx_antennas};
    transmitter->channels[transmitter->channel_count++] =
        (user_channel_t){ws_tgax_channel_new(&link, offsets_hz, pairs),
                         ws_alloc(2 * matrix_entries(mimo_link), sizeof(ws_complex_row_t))};
}

// Without fading, each pair of antennas has gain 1 and the channel matrix is orthogonal, as a
// Fourier matrix is. Its singular values are all equal, so in its singular vectors' basis each
// stream reaches one receive antenna alone.
static void set_awgn_gains(ws_mimo_link_t *mimo_link) {
    const ws_mimo_shape_t *mimo = &mimo_link->config.mimo;
    const float gain = sqrtf((float)WS_MAX(mimo->tx_antennas, mimo->rx_antennas) /
                             (float)(mimo->users * mimo->streams));
    for (size_t stream = 0; stream < mimo->streams; stream++)
        for (size_t frame = 0; frame < WS_BATCH; frame++)
            mimo_link->gains[stream * mimo->rx_antennas + stream].re[frame] = gain;
}

ws_mimo_link_t *ws_mimo_link_new(const ws_mimo_link_config_t *config) {
    const ws_mimo_shape_t *mimo = &config->mimo;
    ws_mimo_link_t *mimo_link = ws_alloc(1, sizeof *mimo_link);
    mimo_link->config = *config;
    mimo_link->receiver_settings.noise_power = config->noise_power;
    mimo_link->receiver_settings.is_unbiased = config->is_unbiased;
    mimo_link->tone_count = ws_wifi_ru_formats[config->ru.size].tones;
    ws_wifi_ru_tones(config->ru, config->bandwidth_mhz, mimo_link->tones);
    size_t streams = 0;
    for (size_t i = 0; i <= config->interferers; i++) {
        transmitter_t *transmitter = &mimo_link->transmitters[i];
        transmitter->streams = i == 0 ? known_streams(config) : mimo->users * mimo->streams;
        transmitter->power = i == 0 ? 1 : config->interferer_power;
        transmitter->gains = mimo_link->gains + streams * mimo->rx_antennas;
        streams += transmitter->streams;
        if (!config->is_fading)
            continue;
        const bool is_interferer = i > 0 || config->listens_to_interferer;
        // One antenna has no precoder, so an interferer's own users do not matter then.
        for (size_t user = 0; (!is_interferer || mimo->tx_antennas > 1) && user < mimo->users;
             user++)
            add_channel(mimo_link, transmitter, config->first_user + user);
        if (is_interferer)
            add_channel(mimo_link, transmitter, 0);
        transmitter->to_observed =
            is_interferer ? transmitter->channel_count - 1 : config->observed;
    }
    mimo_link->solved.arrivals = (ws_arrivals_t){mimo_link->gains, mimo->rx_antennas, mimo->streams,
                                                 known_streams(config), streams};
    if (!config->is_fading)
        set_awgn_gains(mimo_link);
    return mimo_link;
}

void ws_mimo_link_destroy(ws_mimo_link_t *mimo_link) {
    for (size_t i = 0; mimo_link && i < MAX_TRANSMITTERS; i++)
        for (size_t user = 0; user < mimo_link->transmitters[i].channel_count; user++) {
            ws_tgax_channel_destroy(mimo_link->transmitters[i].channels[user].channel);
            free(mimo_link->transmitters[i].channels[user].responses);
        }
    free(mimo_link);
}

const ws_tone_t *ws_mimo_link_tones(const ws_mimo_link_t *mimo_link) {
    return mimo_link->tones;
}

void ws_mimo_link_start(ws_mimo_link_t *mimo_link, const ws_xoshiro_t *entry) {
    ws_stream_open(&mimo_link->fading, entry, WS_STREAM_FADING);
    ws_stream_open(&mimo_link->interferers_fading, entry, WS_STREAM_FIRST_FREE);
}

// Computes the gains of a transmitter's precoded streams at the observed user. `first` is the index
// at which the tone's matrix starts in each channel's responses.
static void find_gains(const ws_mimo_link_t *mimo_link, const transmitter_t *transmitter,
                       size_t first) {
    const ws_mimo_shape_t *mimo = &mimo_link->config.mimo;
    const size_t observed = mimo_link->config.observed;

    const ws_complex_row_t *channel =
        transmitter->channels[transmitter->to_observed].responses + first;
    if (mimo->tx_antennas == 1) {
        const float amplitude = sqrtf(transmitter->power);
        for (size_t antenna = 0; antenna < mimo->rx_antennas; antenna++)
            for (size_t frame = 0; frame < WS_BATCH; frame++) {
                transmitter->gains[antenna].re[frame] = amplitude * channel[antenna].re[frame];
                transmitter->gains[antenna].im[frame] = amplitude * channel[antenna].im[frame];
            }
        return;
    }
    const ws_complex_row_t *responses[WS_MAX_ANTENNAS];
    for (size_t user = 0; user < mimo->users; user++) // the observed user's streams come first
        responses[user] = transmitter->channels[(observed + user) % mimo->users].responses + first;
    ws_complex_row_t beams[WS_MAX_MATRIX_ENTRIES];
    ws_precode(mimo, responses, transmitter->power, transmitter->streams, beams);
    ws_algebra_kernels()->project((ws_vectors_t){channel, mimo->rx_antennas, mimo->tx_antennas},
                                  (ws_vectors_t){beams, transmitter->streams, mimo->tx_antennas},
                                  transmitter->gains);
}

static void find_all_gains(ws_mimo_link_t *mimo_link, size_t tone) {
    const size_t pair = WS_MIN(tone, mimo_link->tone_count - 1 - tone);
    for (size_t i = 0; i <= mimo_link->config.interferers; i++) {
        const transmitter_t *transmitter = &mimo_link->transmitters[i];
        for (size_t user = 0; pair != mimo_link->current_pair && user < transmitter->channel_count;
             user++)
            ws_tgax_channel_respond(transmitter->channels[user].channel, pair,
                                    transmitter->channels[user].responses);
        find_gains(mimo_link, transmitter, tone == pair ? 0 : matrix_entries(mimo_link));
    }
    mimo_link->current_pair = pair;
}

// Without fading, an interferer's streams reach all antennas alike, in a random phase.
static void draw_awgn_interferer(ws_mimo_link_t *mimo_link, const transmitter_t *interferer) {
    const ws_algebra_kernels_t *algebra = ws_algebra_kernels();
    const size_t count = interferer->streams * mimo_link->config.mimo.rx_antennas;
    ws_draw_complex_rows(&mimo_link->interferers_fading, 1, interferer->gains, count);
    for (ws_complex_row_t *gain = interferer->gains; gain < interferer->gains + count; gain++) {
        ws_real_row_t power = {{0}};
        algebra->add_power(gain, 1, 1, &power);
        algebra->rescale(gain, 1, &power, interferer->power / (float)interferer->streams);
    }
}

// The receiver cannot tell interference from noise. It measures the sum of their powers, averaged
// over the pilot tones and its antennas.
static void measure_noise(ws_mimo_link_t *mimo_link) {
    const ws_arrivals_t *arrivals = &mimo_link->solved.arrivals;
    const ws_wifi_ru_format_t *ru = &ws_wifi_ru_formats[mimo_link->config.ru.size];
    ws_real_row_t *believed = &mimo_link->receiver_settings.believed_noise_power;
    const float weight = 1 / (float)((ru->tones - ru->data_tones) * arrivals->antennas);
    for (size_t frame = 0; frame < WS_BATCH; frame++)
        believed->frames[frame] = mimo_link->config.noise_power;
    for (size_t step = 0; mimo_link->config.interferers > 0 && step < ru->tones; step++) {
        const size_t tone = ws_tone_in_pair_order(step, ru->tones);
        if (!mimo_link->tones[tone].is_pilot)
            continue;
        if (mimo_link->config.is_fading)
            find_all_gains(mimo_link, tone);
        ws_algebra_kernels()->add_power(
            mimo_link->transmitters[1].gains,
            (arrivals->streams - arrivals->known_streams) * arrivals->antennas, weight, believed);
    }
}

static void design_receiver(ws_mimo_link_t *mimo_link) {
    ws_receiver_kernels()->design(&mimo_link->solved.arrivals, &mimo_link->receiver_settings,
                                  &mimo_link->solved.receiver);
}

void ws_mimo_link_draw(ws_mimo_link_t *mimo_link) {
    for (size_t i = 0; i <= mimo_link->config.interferers; i++) {
        const transmitter_t *transmitter = &mimo_link->transmitters[i];
        for (size_t user = 0; user < transmitter->channel_count; user++)
            ws_tgax_channel_draw(transmitter->channels[user].channel,
                                 i == 0 ? &mimo_link->fading : &mimo_link->interferers_fading);
        if (i > 0 && !mimo_link->config.is_fading)
            draw_awgn_interferer(mimo_link, transmitter);
    }
    mimo_link->current_pair = NO_PAIR;
    measure_noise(mimo_link);
    if (!mimo_link->config.is_fading)
        design_receiver(mimo_link);
}

const ws_solved_tone_t *ws_mimo_link_solve_tone(ws_mimo_link_t *mimo_link, size_t tone) {
    if (mimo_link->config.is_fading) {
        find_all_gains(mimo_link, tone);
        design_receiver(mimo_link);
    }
    return &mimo_link->solved;
}
