#include "waveform/models/wifi/mimo/mimo_link.h"

#include "waveform/channel/tgax/channel.h"
#include "waveform/mimo/algebra.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_TRANSMITTERS = 1 + WS_MAX_INTERFERERS, NO_PAIR = WS_MAX_UNIT_TONES };

typedef struct {
    ws_tgax_channel_t *channel;
    ws_complex_row_t *responses; // at the two tones of the current pair
} route_t;

// An interferer sends a packet of the same format to users of its own.
typedef struct {
    // To its users and, from an interferer, then to the observed one.
    route_t routes[WS_MAX_ANTENNAS + 1];
    size_t route_count, to_observed;
    size_t streams; // of which gains are wanted
    float power;
    ws_complex_row_t *gains;
} transmitter_t;

struct ws_paths {
    ws_tone_paths_t solved;
    ws_complex_row_t gains[MAX_TRANSMITTERS * WS_MAX_MATRIX_ENTRIES];
    ws_receiver_settings_t receiver_settings;
    ws_paths_config_t config;
    ws_tone_t tones[WS_MAX_UNIT_TONES];
    size_t tone_count, current_pair;
    transmitter_t transmitters[MAX_TRANSMITTERS];
    ws_stream_t fading, interferers_fading;
};

// The streams that reach the user from its own transmitter. Zero forcing cancels those of other
// users exactly if the user has a stream for each of its antennas.
static size_t known_streams(const ws_paths_config_t *config) {
    const ws_mimo_shape_t *mimo = &config->mimo;
    return config->is_fading && !config->is_overheard && mimo->streams < mimo->rx_antennas
               ? mimo->users * mimo->streams
               : mimo->streams;
}

static size_t matrix_entries(const ws_paths_t *paths) {
    return paths->config.mimo.tx_antennas * paths->config.mimo.rx_antennas;
}

static void add_route(ws_paths_t *paths, transmitter_t *transmitter, size_t user) {
    const ws_paths_config_t *config = &paths->config;
    const size_t pairs = paths->tone_count / 2;
    double offsets_hz[WS_MAX_UNIT_TONES / 2];
    for (size_t pair = 0; pair < pairs; pair++)
        offsets_hz[pair] =
            0.5 * WS_SUBCARRIER_SPACING_HZ *
            (paths->tones[paths->tone_count - 1 - pair].subcarrier - paths->tones[pair].subcarrier);
    const ws_tgax_link_t link = {config->tgax_model,       config->bandwidth_mhz,
                                 config->distance_m,       user,
                                 config->mimo.tx_antennas, config->mimo.rx_antennas};
    transmitter->routes[transmitter->route_count++] =
        (route_t){ws_tgax_channel_new(&link, offsets_hz, pairs),
                  ws_alloc(2 * matrix_entries(paths), sizeof(ws_complex_row_t))};
}

// Without fading, each pair of antennas has gain 1 and the paths are orthogonal, as in a Fourier
// matrix. Its singular values are equal, and the receive antennas are taken in its basis.
static void set_plain_gains(ws_paths_t *paths) {
    const ws_mimo_shape_t *mimo = &paths->config.mimo;
    const float gain = sqrtf((float)WS_MAX(mimo->tx_antennas, mimo->rx_antennas) /
                             (float)(mimo->users * mimo->streams));
    for (size_t stream = 0; stream < mimo->streams; stream++)
        for (size_t frame = 0; frame < WS_BATCH; frame++)
            paths->gains[stream * mimo->rx_antennas + stream].re[frame] = gain;
}

ws_paths_t *ws_paths_new(const ws_paths_config_t *config) {
    const ws_mimo_shape_t *mimo = &config->mimo;
    ws_paths_t *paths = ws_alloc(1, sizeof *paths);
    paths->config = *config;
    paths->receiver_settings.noise_power = config->noise_power;
    paths->receiver_settings.is_unbiased = config->is_unbiased;
    paths->tone_count = ws_unit_numbers[config->unit.size].tones;
    ws_unit_tones(config->unit, config->bandwidth_mhz, paths->tones);
    size_t streams = 0;
    for (size_t i = 0; i <= config->interferers; i++) {
        transmitter_t *transmitter = &paths->transmitters[i];
        transmitter->streams = i == 0 ? known_streams(config) : mimo->users * mimo->streams;
        transmitter->power = i == 0 ? 1 : config->interferer_power;
        transmitter->gains = paths->gains + streams * mimo->rx_antennas;
        streams += transmitter->streams;
        if (!config->is_fading)
            continue;
        const bool is_foreign = i > 0 || config->is_overheard;
        // One antenna has no precoder, so an interferer's own users do not matter then.
        for (size_t user = 0; (!is_foreign || mimo->tx_antennas > 1) && user < mimo->users; user++)
            add_route(paths, transmitter, config->first_user + user);
        if (is_foreign)
            add_route(paths, transmitter, 0);
        transmitter->to_observed = is_foreign ? transmitter->route_count - 1 : config->observed;
    }
    paths->solved.arrivals = (ws_arrivals_t){paths->gains, mimo->rx_antennas, mimo->streams,
                                             known_streams(config), streams};
    if (!config->is_fading)
        set_plain_gains(paths);
    return paths;
}

void ws_paths_destroy(ws_paths_t *paths) {
    for (size_t i = 0; paths && i < MAX_TRANSMITTERS; i++)
        for (size_t route = 0; route < paths->transmitters[i].route_count; route++) {
            ws_tgax_channel_destroy(paths->transmitters[i].routes[route].channel);
            free(paths->transmitters[i].routes[route].responses);
        }
    free(paths);
}

const ws_tone_t *ws_paths_tones(const ws_paths_t *paths) {
    return paths->tones;
}

void ws_paths_start(ws_paths_t *paths, const ws_xoshiro_t *entry) {
    ws_stream_open(&paths->fading, entry, WS_STREAM_FADING);
    ws_stream_open(&paths->interferers_fading, entry, WS_STREAM_FIRST_FREE);
}

// `first` is where the tone's matrix starts among a route's responses.
static void find_gains(const ws_paths_t *paths, const transmitter_t *transmitter, size_t first) {
    const ws_mimo_shape_t *mimo = &paths->config.mimo;
    const size_t observed = paths->config.observed;

    const ws_complex_row_t *channel =
        transmitter->routes[transmitter->to_observed].responses + first;
    if (mimo->tx_antennas == 1) {
        const float amplitude = sqrtf(transmitter->power);
        for (size_t antenna = 0; antenna < mimo->rx_antennas; antenna++)
            for (size_t frame = 0; frame < WS_BATCH; frame++) {
                transmitter->gains[antenna].re[frame] = amplitude * channel[antenna].re[frame];
                transmitter->gains[antenna].im[frame] = amplitude * channel[antenna].im[frame];
            }
        return;
    }
    const ws_complex_row_t *channels[WS_MAX_ANTENNAS];
    for (size_t user = 0; user < mimo->users; user++) // the observed user's streams come first
        channels[user] = transmitter->routes[(observed + user) % mimo->users].responses + first;
    ws_complex_row_t beams[WS_MAX_MATRIX_ENTRIES];
    ws_precode(mimo, channels, transmitter->power, transmitter->streams, beams);
    ws_algebra_kernels()->project((ws_vectors_t){channel, mimo->rx_antennas, mimo->tx_antennas},
                                  (ws_vectors_t){beams, transmitter->streams, mimo->tx_antennas},
                                  transmitter->gains);
}

static void find_all_gains(ws_paths_t *paths, size_t tone) {
    const size_t pair = WS_MIN(tone, paths->tone_count - 1 - tone);
    for (size_t i = 0; i <= paths->config.interferers; i++) {
        const transmitter_t *transmitter = &paths->transmitters[i];
        for (size_t route = 0; pair != paths->current_pair && route < transmitter->route_count;
             route++)
            ws_tgax_channel_respond(transmitter->routes[route].channel, pair,
                                    transmitter->routes[route].responses);
        find_gains(paths, transmitter, tone == pair ? 0 : matrix_entries(paths));
    }
    paths->current_pair = pair;
}

// Without fading, an interferer's streams reach all antennas alike, in a random phase.
static void draw_plain_interferer(ws_paths_t *paths, const transmitter_t *interferer) {
    const ws_algebra_kernels_t *algebra = ws_algebra_kernels();
    const size_t count = interferer->streams * paths->config.mimo.rx_antennas;
    ws_draw_complex_rows(&paths->interferers_fading, 1, interferer->gains, count);
    for (ws_complex_row_t *gain = interferer->gains; gain < interferer->gains + count; gain++) {
        ws_real_row_t power = {{0}};
        algebra->add_power(gain, 1, 1, &power);
        algebra->rescale(gain, 1, &power, interferer->power / (float)interferer->streams);
    }
}

// The receiver cannot tell interference from noise. It measures their sum on the pilots, as a mean
// over these and its antennas.
static void measure_noise(ws_paths_t *paths) {
    const ws_arrivals_t *arrivals = &paths->solved.arrivals;
    const ws_unit_numbers_t *unit = &ws_unit_numbers[paths->config.unit.size];
    ws_real_row_t *believed = &paths->receiver_settings.believed_noise_power;
    const float weight = 1 / (float)((unit->tones - unit->data_tones) * arrivals->antennas);
    for (size_t frame = 0; frame < WS_BATCH; frame++)
        believed->frames[frame] = paths->config.noise_power;
    for (size_t turn = 0; paths->config.interferers > 0 && turn < unit->tones; turn++) {
        const size_t tone = ws_paths_tone_of_turn(turn, unit->tones);
        if (!paths->tones[tone].is_pilot)
            continue;
        if (paths->config.is_fading)
            find_all_gains(paths, tone);
        ws_algebra_kernels()->add_power(
            paths->transmitters[1].gains,
            (arrivals->streams - arrivals->known_streams) * arrivals->antennas, weight, believed);
    }
}

static void design_receiver(ws_paths_t *paths) {
    ws_receiver_kernels()->design(&paths->solved.arrivals, &paths->receiver_settings,
                                  &paths->solved.receiver);
}

void ws_paths_draw(ws_paths_t *paths) {
    for (size_t i = 0; i <= paths->config.interferers; i++) {
        const transmitter_t *transmitter = &paths->transmitters[i];
        for (size_t route = 0; route < transmitter->route_count; route++)
            ws_tgax_channel_draw(transmitter->routes[route].channel,
                                 i == 0 ? &paths->fading : &paths->interferers_fading);
        if (i > 0 && !paths->config.is_fading)
            draw_plain_interferer(paths, transmitter);
    }
    paths->current_pair = NO_PAIR;
    measure_noise(paths);
    if (!paths->config.is_fading)
        design_receiver(paths);
}

const ws_tone_paths_t *ws_paths_solve(ws_paths_t *paths, size_t tone) {
    if (paths->config.is_fading) {
        find_all_gains(paths, tone);
        design_receiver(paths);
    }
    return &paths->solved;
}
