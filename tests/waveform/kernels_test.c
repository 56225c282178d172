// Runs every kernel on each instruction set that this processor has, and compares all the bits of
// its output with a digest. Error counts hide a difference in the last bit of a sample; this does
// not. With --time it also prints what each takes.
#include "common/hash.h"
#include "common/isa.h"
#include "common/os/clock.h"
#include "seedtable/table.h"
#include "tests/support/check.h"
#include "tests/support/codec_tools.h"
#include "tests/support/ldpc_tools.h"
#include "waveform/channel/fading.h"
#include "waveform/dsp/constellation.h"
#include "waveform/dsp/flat_channel.h"
#include "waveform/dsp/modem.h"
#include "waveform/fec/conv.h"
#include "waveform/l2s/eesm.h"
#include "waveform/l2s/log_sgn.h"
#include "waveform/ldpc/decoder.h"
#include "waveform/mimo/detector.h"
#include "waveform/models/cell/propagation/ranking_kernels.h"
#include "waveform/models/cell/radio/prb_kernels.h"
#include "waveform/models/cell/state/wake_kernels.h"
#include "waveform/models/is95/air.h"
#include "waveform/models/wifi/mimo/mimo_link.h"
#include "waveform/nr/sch/code_block.h"
#include "waveform/ofdm/fft.h"

enum { SAMPLES = 1 << 19, BITS = WS_SYMBOL_ROWS * 10 };

// What the kernels read and write.
static struct {
    ws_symbols_t symbols;
    ws_llr_row_t llrs[BITS];
    uint32_t bits[BITS];
    _Alignas(WS_CACHE_LINE_BYTES) float samples[SAMPLES];
    ws_stream_t stream;
} data;

static void fill_data(void) {
    memset(&data, 0, sizeof data);
    const ws_xoshiro_t entry = ws_seed_entry(1, 0);
    ws_stream_open(&data.stream, &entry, 0);
    ws_stream_words(&data.stream, data.bits, BITS);
    ws_stream_gaussian(&data.stream, 3, data.samples, BITS);
    ws_batch_quantise(data.samples, BITS, data.llrs);
    ws_stream_complex_gaussian(&data.stream, 1, data.symbols.i, data.symbols.q, WS_SYMBOL_ROWS);
    data.symbols.rows = WS_SYMBOL_ROWS;
}

static void gaussian(int is_added) {
    (is_added ? ws_stream_add_gaussian : ws_stream_gaussian)(&data.stream, 0.7F, data.samples,
                                                             SAMPLES / WS_ROW);
}

static void modem(int modulation) {
    const ws_flat_channel_t channel = ws_rician_channel(0.05, 1);
    ws_modulate((ws_modulation_t)modulation, data.bits, WS_SYMBOL_ROWS, &data.symbols);
    ws_flat_channel_apply(&channel, &data.stream, &data.stream, &data.symbols);
    ws_demap((ws_modulation_t)modulation, &data.symbols, 0.05F, data.llrs);
    ws_decide((ws_modulation_t)modulation, &data.symbols, data.bits);
}

static void fading(int model) {
    const ws_fading_config_t config = {.model = (ws_fading_model_t)model,
                                       .delay_spread_ns = 100,
                                       .doppler_hz = 777,
                                       .tx_antennas = 8,
                                       .rx_antennas = 4,
                                       .correlation = WS_CORRELATION_MEDIUM,
                                       .panel_rows = 2};
    ws_error_t error;
    ws_fading_t *channel = ws_fading_new(&config, &error);
    ws_fading_draw(channel, &data.stream);
    ws_fading_gains(channel, -87.654321, data.samples, data.samples + SAMPLES / 2);
    ws_fading_destroy(channel);
}

// Scattered points, so that no structure of the modem fits.
static void searched_points(int count) {
    ws_constellation_point_t points[32];
    for (int k = 0; k < count; k++)
        points[k] = (ws_constellation_point_t){k * 7 % 11 - 5, k * 5 % 13 - 6, (uint32_t)k};
    ws_error_t error;
    ws_constellation_t *constellation = ws_constellation_new(points, (size_t)count, &error);
    const ws_flat_channel_t channel = ws_rician_channel(0.05, 1);
    ws_constellation_map(constellation, data.bits, WS_SYMBOL_ROWS, &data.symbols);
    ws_flat_channel_apply(&channel, &data.stream, &data.stream, &data.symbols);
    ws_constellation_demap(constellation, &data.symbols, 0.05F, data.llrs);
    ws_constellation_decide(constellation, &data.symbols, data.bits);
    ws_constellation_destroy(constellation);
}

// Every half step to beyond the limit, and then values that no integer holds.
static void rounding(int rows) {
    const float extremes[] = {4e4F, -4e4F, 1e30F, -1e30F, INFINITY, -INFINITY, NAN, -0.0F};
    const int count = rows * WS_BATCH;
    for (int i = 0; i < count; i++)
        data.samples[i] = (float)(2 * i - count) / (4 * WS_LLR_STEPS_PER_UNIT);
    memcpy(data.samples, extremes, sizeof extremes);
    ws_batch_quantise(data.samples, (size_t)rows, data.llrs);
}

static void count_errors(int group_bits) {
    ws_batch_count_errors(data.bits + 40, data.bits + 340, 100, (size_t)group_bits, data.bits);
}

static void viterbi(int outputs) {
    const ws_conv_code_t code =
        ws_conv_code((const unsigned[]){0557, 0663, 0711}, (unsigned)outputs);
    ws_conv_t *conv = ws_conv_new(&code, 201);
    ws_conv_decode(conv, data.llrs, data.bits);
    ws_conv_destroy(conv);
}

static void combine(int count) {
    ws_batch_combine(data.llrs + 100, (const uint32_t[]){7, 3, 7, 7, 7, 7, 7, 7, 0}, (size_t)count,
                     data.llrs);
}

// On noise alone the decoder never settles, so any difference grows until it changes decisions.
static void ldpc(int rule) {
    const ws_nr_code_t code = ws_nr_code(198, 1, false);
    bool is_sent[BITS];
    memset(is_sent, true, sizeof is_sent);
    ws_ldpc_matrix_t *matrix = ws_nr_matrix(&code, is_sent);
    ws_ldpc_decoder_t *decoder =
        ws_ldpc_decoder_new(matrix, matrix->columns, (ws_ldpc_rule_t)rule, 200);
    ws_ldpc_job_t job = {.bits = data.bits};
    ws_ldpc_decoder_submit(decoder, data.llrs, WS_ALL_FRAMES, &job);
    ws_ldpc_decoder_finish(decoder, &job);
    ws_ldpc_decoder_destroy(decoder);
    ws_ldpc_matrix_destroy(matrix);
}

// Strong soft bits, of which a few are wrong, keep frames saturated until min-sum halves them. The
// frames outnumber the lanes and end at different times. An odd number of columns leaves a tail.
static void trapped_ldpc(int columns) {
    enum { BATCHES = 3 };
    ws_xoshiro_t random = ws_seed_entry(1, 2);
    ws_ldpc_matrix_t *matrix = random_matrix(&random, (size_t)columns / 2, (size_t)columns, 3);
    ws_ldpc_decoder_t *decoder = ws_ldpc_decoder_new(matrix, matrix->columns, WS_LDPC_MIN_SUM, 30);
    for (size_t i = 0; i < BATCHES * matrix->columns * WS_BATCH; i++)
        data.samples[i] = data.samples[i] < -5 ? -20 : 14 + data.samples[i];
    ws_batch_quantise(data.samples, BATCHES * matrix->columns, data.llrs);
    ws_ldpc_job_t *jobs = ws_ldpc_jobs_new(BATCHES, data.bits, matrix->columns);
    for (size_t i = 0; i < BATCHES; i++)
        ws_ldpc_decoder_submit(decoder, data.llrs + i * matrix->columns, WS_ALL_FRAMES, &jobs[i]);
    for (size_t i = 0; i < BATCHES; i++) {
        ws_ldpc_decoder_finish(decoder, &jobs[i]);
        for (size_t frame = 0; frame < WS_BATCH; frame++)
            data.samples[i * WS_BATCH + frame] = jobs[i].iterations[frame];
    }
    free(jobs);
    ws_ldpc_decoder_destroy(decoder);
    ws_ldpc_matrix_destroy(matrix);
}

enum {
    TAIL_BITING,
    OSD,
    POLAR_SC,
    POLAR_LIST,
    POLAR_EXACT,
    MAX_LOG_MAP,
    LOG_MAP,
    BCH,
    RS,
    OFFSET_MIN_SUM,
    FLOODING,
    DVBS2
};

// A code's encoder and decoder, in noise that leaves errors.
static void code(int which) {
    static const struct {
        const char *settings;
        double esn0_db;
    } CODES[] = {
        [TAIL_BITING] = {"code=conv termination=tail-biting info_bits=40 rate=1/3", -6},
        [OSD] = {"code=bch coded_bits=128 info_bits=64 decoder=osd", -3},
        [POLAR_SC] = {"code=polar coded_bits=1000 design_ebn0_db=2", -2},
        [POLAR_LIST] = {"code=nr-polar info_bits=60 coded_bits=200", -5},
        [POLAR_EXACT] = {"code=nr-polar info_bits=15 coded_bits=60 decoder=sum-product", -6},
        [MAX_LOG_MAP] = {"code=lte-turbo info_bits=400", -5},
        [LOG_MAP] = {"code=ccsds-turbo decoder=log-map iterations=2", -2},
        [BCH] = {"code=bch", 4.4},
        [RS] = {"code=rs", 4.7},
        [OFFSET_MIN_SUM] = {"code=wifi-ldpc decoder=offset-min-sum", -2},
        [FLOODING] = {"code=ccsds-ldpc rate=4/5 schedule=flooding iterations=10", 2},
        [DVBS2] = {"code=dvbs2 coded_bits=16200 iterations=5", -2}};
    enum { MAX_BITS = 16200 };
    static uint32_t words[3][MAX_BITS];
    static ws_llr_row_t llrs[MAX_BITS];
    memset(words, 0, sizeof words);
    ws_coder_t *coder =
        noisy_batch(CODES[which].settings, CODES[which].esn0_db, words[0], words[1], llrs);
    assert_int_not_equal(ws_coder_decode(coder, llrs, words[2]), 0);
    memcpy(data.samples, words, sizeof words);
    ws_coder_destroy(coder);
}

static void chips(int oversample) {
    ws_is95_air_t *air = ws_is95_air_new(&(ws_is95_air_config_t){.oversample = (size_t)oversample,
                                                                 .users = 40,
                                                                 .pilot_amplitude = 2.2,
                                                                 .noise_power = 100,
                                                                 .is_fading = true,
                                                                 .doppler_hz = 80,
                                                                 .paths = {{3, 0.7}, {11, 0.3}},
                                                                 .path_count = 2,
                                                                 .fingers = 2});
    const ws_xoshiro_t entry = ws_seed_entry(1, 1);
    ws_is95_air_start(air, &entry);
    ws_is95_air_send(air, 3, data.samples, data.samples + WS_IS95_FRAME_SYMBOLS);
    ws_is95_air_destroy(air);
}

// The channel, the SVD, zero forcing and the receiver on one tone, with two users and an
// interferer.
static void mimo(int rx_antennas) {
    ws_mimo_link_t *mimo_link =
        ws_mimo_link_new(&(ws_mimo_link_config_t){.bandwidth_mhz = 20,
                                                  .ru = {WS_TONES_106, 0},
                                                  .mimo = {6, (size_t)rx_antennas, 2, 2},
                                                  .first_user = 1,
                                                  .is_fading = true,
                                                  .tgax_model = 3,
                                                  .noise_power = 0.01F,
                                                  .interferer_power = 0.02F,
                                                  .interferers = 1});
    const ws_xoshiro_t entry = ws_seed_entry(1, 1);
    ws_mimo_link_start(mimo_link, &entry);
    ws_mimo_link_draw(mimo_link);
    const ws_solved_tone_t *tone = ws_mimo_link_solve_tone(mimo_link, 7);
    ws_complex_row_t *received = (ws_complex_row_t *)data.samples;
    ws_receiver_kernels()->spread(tone->arrivals.gains, 2, (size_t)rx_antennas, &data.symbols,
                                  received);
    ws_receiver_kernels()->equalise(&tone->receiver, 2, (size_t)rx_antennas, received,
                                    &data.symbols);
    ws_receiver_kernels()->add_sinrs_db(&tone->receiver, 2, (ws_real_row_t *)data.samples);
    ws_mimo_link_destroy(mimo_link);
}

// The samples as 32 planes of 512 values.
static ws_planes_t sample_planes(void) {
    return (ws_planes_t){data.samples, data.samples + 32 * 512L, 512};
}

static void fft(int size) {
    ws_fft_t *transform = ws_fft_new((size_t)size);
    const ws_fft_signals_t signals = ws_fft_signals(sample_planes(), 14, 7, (size_t)size - 2);
    ws_fft_run(transform, size > 500, &signals, &signals);
    ws_fft_destroy(transform);
}

// The interference's covariance and its factor, whitening, and both detectors on one symbol.
static void detector(int layers) {
    const ws_planes_t planes = sample_planes(), factor = ws_planes_from(planes, 80);
    const ws_plane_shape_t shape = {4, (size_t)layers, 300}, all = {4, 5, 300};
    const ws_detection_t detection = {planes, shape, ws_planes_from(planes, 16), 0.01F, 0.001F};
    const ws_soft_rows_t soft = {(int8_t *)data.llrs, 320};
    ws_plane_kernels()->add_covariance(ws_planes_from(planes, 4), all, factor);
    ws_plane_kernels()->factorise(factor, shape.rows, shape.length);
    ws_plane_kernels()->whiten(factor, planes, all);
    ws_detector_kernels()->equalise(&detection, factor, ws_planes_from(factor, 4));
    if (layers == 2)
        ws_detector_kernels()->search(&detection, ws_modulation_arm(WS_64QAM), soft);
    else
        ws_detector_kernels()->demap(ws_modulation_arm(WS_1024QAM), factor,
                                     ws_planes_from(factor, 4), shape.columns, shape.length, soft);
}

// A codeword in more noise than eight iterations can clear.
static void code_block(int payload_bits) {
    static int8_t soft[WS_NR_MAX_CODEWORD_BITS + WS_LIFTED_SPARE_BYTES];
    static ws_byte_crc_t crc;
    const ws_nr_code_t code = ws_nr_code((size_t)payload_bits, payload_bits > 3824 ? 1 : 2, true);
    ws_code_block_codec_t *codec = ws_code_block_codec_new(8);
    ws_code_block_use(codec, &code);
    ws_byte_crc_init(&crc, &code.framing.frame_crc);
    const int8_t *sent = ws_code_block_encode(codec, (const uint8_t *)data.bits, UINT64_MAX);
    for (size_t i = 0; i < ws_nr_columns(&code); i++)
        soft[i] =
            (int8_t)((sent[i] ? -5 : 5) + (int)(3 * data.samples[i % (WS_ROW * (size_t)BITS)]));
    uint8_t block[8448 / 8 + WS_LIFTED_SPARE_BYTES];
    uint64_t iterations = 0;
    ws_code_block_decode(codec, soft, UINT64_MAX, &crc, block, &iterations);
    memcpy(data.llrs, block, code.framing.block_bits / 8);
    free(codec);
}

static void eesm(int count) {
    for (int i = 0; i < count; i++)
        data.samples[i] *= data.samples[i];
    data.samples[0] = ws_eesm_db(data.samples, (uint32_t)count, 7);
}

static void log_sgn(int interferers) {
    const ws_log_sgn_mixture_t mixture = {{{2, 0.25, 3.8, 1.8}, {3, 0.7, -0.7, 12}}, 0.4};
    float *sums = data.samples + WS_LOG_SGN_TILE;
    ws_log_sgn_draw_db(&mixture, &data.stream, data.samples);
    ws_log_sgn_draw_sum(&mixture, (size_t)interferers, &data.stream, sums);
    ws_log_sgn_interfere(data.samples, sums, 0.7F);
}

// Five groups of sites, of which the last two are omnidirectional, and their ranking.
static void cell_sites(int scenario) {
    enum { GROUPS = 5, SITES = GROUPS * WS_SITE_LANES, ROOM = 4 * SITES };
    ws_site_lanes_t sites[GROUPS] = {0};
    for (uint32_t i = 0; i < SITES; i++) {
        ws_site_lanes_t *group = &sites[i / WS_SITE_LANES];
        const size_t lane = i % WS_SITE_LANES;
        const bool has_sectors = i < 3 * WS_SITE_LANES && i % 7 != 0;
        group->index[lane] = i;
        group->x_m[lane] = data.samples[i] * (float)i;
        group->y_m[lane] = data.samples[SITES + i] * (float)i;
        group->height_m[lane] = (float)(3 + i % 23);
        group->power_db[lane] = 120;
        group->tilt_sine[lane] = 0.2F;
        group->sectors[lane] = has_sectors ? 3 : 1;
        group->spacing_turns[lane] = has_sectors ? 1.0F / 3 : 0;
    }
    ws_random_field_t fields[2];
    memcpy(fields, data.bits, sizeof fields);
    const ws_area_t area = ws_area_of_lattice(19, 200);
    ws_received_lanes_t *arrivals = (ws_received_lanes_t *)data.samples;
    ws_propagation_kernels()->propagate(&(ws_propagation_t){.scenario = (ws_scenario_t)scenario,
                                                            .carrier_ghz = 0.7F,
                                                            .elements = 10,
                                                            .sectors = 3,
                                                            .area = &area,
                                                            .shadowing = &fields[0],
                                                            .los_field = &fields[1],
                                                            .height_m = 1.5F},
                                        sites, GROUPS, arrivals);
    float powers[ROOM] = {0};
    uint32_t places[ROOM] = {0}, ranks[ROOM] = {0};
    ws_shortlist_t list = {.powers = powers, .places = places, .ranks = ranks};
    ws_ranking_kernels()->shortlist(arrivals, GROUPS, 3, 9, &list);
    for (size_t i = 0; i < list.count; i++)
        data.bits[ranks[i]] = places[i];
    data.samples[SAMPLES - 1] = list.others_power;
}

// One interferer covers the PRBs, one wraps around the band's end, and one lies inside.
static void cell_prbs(int count) {
    const ws_gain_code_t *gains = (const ws_gain_code_t *)data.bits;
    const ws_faded_signal_t signals[] = {{gains, 90, 0, 0},
                                         {gains + 101, 0.3F, 0, 273},
                                         {gains + 202, 7, 250, 60},
                                         {gains + 303, 11, 21, 70}};
    float sinr[273 + WS_PRB_PADDING];
    ws_prb_kernels()->sinr(&(ws_reception_t){signals, 4, 1, 1.5F, 273}, 5, (uint32_t)count, sinr);
    memcpy(data.samples, sinr, (size_t)count * sizeof *sinr);
    data.bits[0] = ws_prb_kernels()->at_least(sinr, sinr[3]);
}

static void cell_wakes(int count) {
    for (size_t i = 0; i < WS_WAKE_BATCH; i++)
        data.bits[i] %= 3;
    const uint64_t due = ws_wake_kernels()->due(data.bits, (size_t)count, 1);
    memcpy(data.bits, &due, sizeof due);
}

#define CASE(run, argument, digest)                                                                \
    { #run " " #argument, run, argument, digest }

static const struct {
    const char *name;
    void (*run)(int argument);
    int argument;
    const char *digest;
} CASES[] = {
    CASE(gaussian, 0, "023c2bcadb8867bb4646a1bf5a41fda5"),
    CASE(gaussian, 1, "e95edf7146e75cd46e321c60b326ef53"),
    CASE(modem, WS_BPSK, "d952f947de9c627a225814ead3565df9"),
    CASE(modem, WS_QPSK, "d9a217a0a3806a87531ae037b67d859e"),
    CASE(modem, WS_8PSK, "776b6eeb377137a4d31e5f1f6cb3a7b0"),
    CASE(modem, WS_16QAM, "2454d4645d6fbd91c15859e8c3bb346e"),
    CASE(modem, WS_64QAM, "634cad157bf8be5173e391747d6c551e"),
    CASE(modem, WS_256QAM, "a8553b100dab48e2f411323ad60e9340"),
    CASE(modem, WS_1024QAM, "b981ee7a4de485ca90e9ae325db6a3fc"),
    CASE(fading, WS_FADING_TDLD30, "f88fb9ab812c0f001d92b9c0dc1b172f"),
    CASE(fading, WS_FADING_TDL_C, "0bf234209a785c037bacd38bcf24cbe7"),
    CASE(fading, WS_FADING_CDL_C, "007b1d6731c659ea9ac56add489a3269"),
    CASE(fading, WS_FADING_CDL_E, "8b92548225e558b1bd3aa027e3bd9945"),
    CASE(searched_points, 32, "eb6ff1662abb06bde138e7cf95ac2c04"),
    CASE(rounding, 70, "dab0581a543ee8e41508b760d8677a1d"),
    CASE(count_errors, 1, "af701d2d3309ae2ca05f56fb928cc015"),
    CASE(count_errors, 3, "284376a500e9cca0b1c26f16f110c0aa"),
    CASE(viterbi, 2, "75fe3b19b5b201ba82326a4d453a06b8"),
    CASE(viterbi, 3, "ea6335a18df9b2293dac3c797e12da27"),
    CASE(combine, 9, "9da2cab9edd8f7027a543b9febcbe1ca"),
    CASE(ldpc, WS_LDPC_MIN_SUM, "b5ce31961720417e598f28c8c2991bbd"),
    CASE(ldpc, WS_LDPC_SUM_PRODUCT, "06189fb5dd8399be0aee78d13f3d058b"),
    CASE(trapped_ldpc, 201, "9dfa43b057a7213fcb394789526b8338"),
    CASE(code, TAIL_BITING, "d7b9e76f69dab34db8f4407b6e6ff532"),
    CASE(code, OSD, "f32b4f314eefe197de1cb9f7b4d3243f"),
    CASE(code, POLAR_SC, "f17a737370b75a6530eb9a851807282e"),
    CASE(code, POLAR_LIST, "6cadbca7a6efe54984bd70ae44fd0e65"),
    CASE(code, POLAR_EXACT, "5702b26f215c4838ef12066f4331bf20"),
    CASE(code, MAX_LOG_MAP, "3365e57c82a2335c736a25557f291372"),
    CASE(code, LOG_MAP, "6e7e4ba621206086da3af84a99562642"),
    CASE(code, BCH, "c03e9da7ed0a472d0c143e01454b7fcb"),
    CASE(code, RS, "2d4c651c560c9215e68f6b76f5b7b6d7"),
    CASE(code, OFFSET_MIN_SUM, "a27d706865192cab7ae315751838a737"),
    CASE(code, FLOODING, "c98d9bf9437073a61eb2fc551917f660"),
    CASE(code, DVBS2, "1360c69a5a9763f3f263c6ad448099cc"),
    CASE(chips, 4, "e46aa3ebbeb590b9412f74a550e6df9e"),
    CASE(chips, 5, "96178fe1614d8155bf17089c3cad46d6"),
    CASE(mimo, 2, "2f6e946b742cfb4c6e6c2f78775dcf26"),
    CASE(mimo, 8, "9cee6417ebfea33ca624520eed5acb06"),
    CASE(eesm, 102, "9b902c9c71e031c29aded1ae8c344e71"),
    CASE(log_sgn, 2, "c9965a6d36055795df789945d3081b68"),
    CASE(cell_sites, WS_UMA, "4fa3a6cc185e0e893f8868d173c6d638"),
    CASE(cell_sites, WS_UMI, "dd8b62754df90440522d3143d5b58de2"),
    CASE(cell_sites, WS_RMA, "3da6e468b7d875571cbce21c706a1a54"),
    CASE(cell_sites, WS_INH, "2f7b33b281346c335b67528edf63cdbf"),
    CASE(cell_prbs, 263, "4239cb2f96c80a53cb9efb618259747c"),
    CASE(cell_wakes, 53, "c5f3da92b597ff7d7b1e8e714b9cfeb5"),
    CASE(fft, 480, "e89d99795f8cde554a2f6c2953429516"),
    CASE(fft, 512, "7ccb9b90d30cb410303043588fe9ce6d"),
    CASE(detector, 2, "669caff49d0c8d00f2b4059d8da9b26f"),
    CASE(detector, 4, "2d3f7a1b8a5780f14cd7f06784bb90de"),
    CASE(code_block, 24, "0fce72bfdba938b67c65654c82baef71"),
    CASE(code_block, 1032, "ad327e8126c1d0d04fae950437eb364b"),
    CASE(code_block, 8424, "1a7b84a76a42c34bc7f42fb9d93d2410"),
};

static ws_hash_text_t digest_of_data(void) {
    ws_hash_t hash = ws_hash(NULL, &data.symbols, offsetof(ws_symbols_t, rows));
    hash = ws_hash(&hash, data.llrs, sizeof data.llrs);
    hash = ws_hash(&hash, data.bits, sizeof data.bits);
    hash = ws_hash(&hash, data.samples, sizeof data.samples);
    return ws_hash_hex(&hash);
}

TEST(kernels_give_the_same_bits_on_every_instruction_set) {
    size_t wrong = 0;
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++)
        for (ws_isa_t isa = WS_ISA_PORTABLE; isa <= ws_isa_supported(); isa++) {
            ws_isa_cap(isa);
            fill_data();
            CASES[i].run(CASES[i].argument);
            const ws_hash_text_t digest = digest_of_data();
            if (strcmp(digest.text, CASES[i].digest) != 0) {
                print_error("%s on %s gives %s\n", CASES[i].name, ws_isa_name(isa), digest.text);
                wrong++;
            }
        }
    assert_int_equal(wrong, 0);
}

static void print_times(void) {
    enum { TURN_US = 200000 };
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        printf("%-28s", CASES[i].name);
        for (ws_isa_t isa = WS_ISA_PORTABLE; isa <= ws_isa_supported(); isa++) {
            ws_isa_cap(isa);
            fill_data();
            const int64_t start_us = ws_clock_us();
            double runs = 0;
            for (; ws_clock_us() - start_us < TURN_US; runs++)
                CASES[i].run(CASES[i].argument);
            printf("  %s %8.2f us", ws_isa_name(isa), (double)(ws_clock_us() - start_us) / runs);
        }
        printf("\n");
    }
}

int main(int argc, char **argv) {
    if (argc == 2 && strcmp(argv[1], "--time") == 0)
        print_times();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(kernels_give_the_same_bits_on_every_instruction_set)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
