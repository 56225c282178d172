// The model `link`: one modem and one code on a flat channel. Here are the rules for its SNR and
// block size, and its figures.
#include "common/exact_math.h"
#include "common/interval.h"
#include "common/memory.h"
#include "waveform/coding/modulation.h"
#include "waveform/coding/osd_codec.h"
#include "waveform/coding/settings.h"
#include "waveform/models/link/channel_keys.h"
#include "waveform/models/link/description.h"
#include "waveform/models/link/simulator.h"
#include "waveform/models/link/tally.h"
#include "waveform/models/link/theory.h"

#include <math.h>

static double info_bits_per_symbol(const ws_params_t *params) {
    return (double)ws_coding_symbol_bits(params) *
           (double)ws_params_integer(params, WS_CODING_INFO_BITS) /
           (double)ws_params_integer(params, WS_CODING_CODED_BITS);
}

static bool resolve_snr(ws_params_t *params, ws_error_t *error) {
    const size_t ebn0 = ws_link_key(WS_LINK_EBN0_DB), esn0 = ws_link_key(WS_LINK_ESN0_DB);
    const bool has_ebn0 = ws_params_is_set(params, ebn0);
    if (has_ebn0 && ws_params_is_set(params, esn0))
        return ws_fail_key(error, "esn0_db", "give ebn0_db or esn0_db, not both");
    if (!has_ebn0 && !ws_params_is_set(params, esn0))
        return ws_fail(error, "model link needs ebn0_db or esn0_db, such as ebn0_db=0:1:8, or else "
                              "channel = bsc or bec");
    const double step_db = ws_to_db(info_bits_per_symbol(params));
    const double other_db =
        has_ebn0 ? ws_params_real(params, ebn0) + step_db : ws_params_real(params, esn0) - step_db;
    ws_params_set_real(params, has_ebn0 ? esn0 : ebn0, round(other_db * 1e6) / 1e6 + 0.0);
    return true;
}

// Costs are rough figures for a recent core. They set the default block size, so they are part of
// the revision.
static double channel_cost_ns(const ws_params_t *params) {
    const double coded_bits = (double)ws_params_integer(params, WS_CODING_CODED_BITS);
    if (ws_link_is_binary(params))
        return 20 + 0.2 * coded_bits;
    double samples_per_symbol = ws_coding_symbol_bits(params) == 1 ? 1 : 2;
    if (ws_params_integer(params, ws_link_key(WS_LINK_CHANNEL)) != WS_LINK_AWGN)
        samples_per_symbol = 4;
    // In the same unit, the cost of comparing a symbol with every point.
    const size_t searched =
        ws_link_size(params, WS_LINK_RECEIVER_POINTS) == WS_LINK_DISTORTED_POINTS
            ? (size_t)1 << ws_coding_symbol_bits(params)
            : ws_coding_searched_points(params);
    samples_per_symbol += 0.2 * (double)searched + (ws_link_is_distorted(params) ? 2 : 0);
    return 20 +
           coded_bits * (0.1 + 0.7 * samples_per_symbol / (double)ws_coding_symbol_bits(params));
}

static bool resolve(ws_params_t *params, ws_shape_t *shape, ws_error_t *error) {
    ws_code_traits_t traits;
    const bool is_binary = ws_link_is_binary(params);
    if ((is_binary && !ws_link_resolve_binary_channel(params, error)) ||
        !ws_coding_resolve(params, &traits, error) || (!is_binary && !resolve_snr(params, error)))
        return false;
    const size_t block_frames = ws_link_key(WS_LINK_BLOCK_FRAMES);
    ws_coding_set_default(
        params, block_frames,
        (size_t)ws_batch_block_frames(channel_cost_ns(params) + traits.decoding_ns));
    shape->block_frames = ws_coding_size(params, block_frames);
    shape->burst_bits = traits.burst_bits;
    shape->caution = traits.caution;
    return ws_link_resolve_impairments(params, shape, error);
}

static void *prepare(const ws_params_t *params, ws_error_t *error) {
    return ws_link_simulator_new(params, error);
}

static void release(void *prepared) {
    ws_link_simulator_destroy(prepared);
}

static bool run_block(void *prepared, const ws_block_t *block, ws_error_t *error) {
    (void)error;
    ws_link_simulate(prepared, block);
    return true;
}

static const ws_field_t FIELDS[] = {{.name = "symbols", .type = WS_FIELD_COUNTER},
                                    {.name = "symbol_errors", .type = WS_FIELD_COUNTER},
                                    {.name = "decodings", .type = WS_FIELD_COUNTER},
                                    {.name = "iterations", .type = WS_FIELD_COUNTER},
                                    {.name = "transmissions", .type = WS_FIELD_COUNTER},
                                    {.name = "first_errors", .type = WS_FIELD_COUNTER}};

static const char *const FIGURES[] = {
    "goodput",   "goodput_low",   "goodput_high",    "ser",
    "ser_low",   "ser_high",      "iterations_mean", "transmissions_mean",
    "first_fer", "first_fer_low", "first_fer_high"};

static double mean_of(uint64_t sum, uint64_t count) {
    return count > 0 ? (double)sum / (double)count : NAN;
}

static ws_throughput_t throughput(const ws_params_t *params) {
    return (ws_throughput_t){"goodput",
                             (double)ws_coding_size(params, WS_CODING_INFO_BITS) /
                                 (double)ws_coding_frame_symbols(params),
                             ws_coding_size(params, WS_CODING_TRANSMISSIONS) > 1};
}

// With HARQ a trial is a transmission, which succeeds if it delivers its frame.
static ws_interval_t goodput_of(const ws_params_t *params, const ws_cell_t *tally) {
    const uint64_t frames = tally[WS_FRAMES].count;
    const uint64_t repeats = WS_MAX(tally[WS_LINK_TRANSMISSIONS].count, frames) - frames;
    const ws_cell_t trials[WS_STANDARD_CELLS] = {
        [WS_FRAMES] = {frames + repeats},
        [WS_FRAME_ERRORS] = {tally[WS_FRAME_ERRORS].count + repeats}};
    return ws_goodput_interval(trials, throughput(params).peak);
}

// The symbols of one fade fail together, so the interval takes each fade as one trial.
static ws_interval_t ser_of(const ws_params_t *params, const ws_cell_t *tally) {
    const size_t fade_symbols = ws_link_fade_symbols(params);
    if (fade_symbols == 1)
        return ws_binomial_interval(tally[WS_LINK_SYMBOL_ERRORS].count,
                                    tally[WS_LINK_SYMBOLS].count);
    const ws_cell_t as_bits[WS_STANDARD_CELLS] = {[WS_FRAMES] = tally[WS_FRAMES],
                                                  [WS_BITS] = tally[WS_LINK_SYMBOLS],
                                                  [WS_BIT_ERRORS] = tally[WS_LINK_SYMBOL_ERRORS]};
    return ws_ber_interval(as_bits, fade_symbols);
}

static void report(const ws_params_t *params, const ws_cell_t *tally, double *figures) {
    const uint64_t harq_frames =
        ws_coding_size(params, WS_CODING_TRANSMISSIONS) > 1 ? tally[WS_FRAMES].count : 0;
    figures = ws_interval_put(figures, goodput_of(params, tally));
    figures = ws_interval_put(figures, ser_of(params, tally));
    *figures++ = mean_of(tally[WS_LINK_ITERATIONS].count, tally[WS_LINK_DECODINGS].count);
    *figures++ = mean_of(tally[WS_LINK_TRANSMISSIONS].count, harq_frames);
    ws_interval_put(figures, ws_binomial_interval(tally[WS_LINK_FIRST_ERRORS].count, harq_frames));
}

// Shannon's limit for the spectral efficiency, and a practical code's distance from it.
static double waterfall_guess(const ws_params_t *params, size_t axis) {
    const double gap_db = 2.5, bits = info_bits_per_symbol(params);
    const double dimensions = (double)ws_coding_symbol_dimensions(params);
    const double esn0 = (ws_exp(ws_log(2) * 2 * bits / dimensions) - 1) * dimensions / 2;
    if (axis == ws_link_key(WS_LINK_CROSSOVER)) // that of hard decisions there
        return ws_gaussian_tail(sqrt(2 * esn0 * ws_from_db(gap_db)));
    if (axis == ws_link_key(WS_LINK_ERASURE))
        return fmax(0.8 * (1 - bits), 0.01);
    return ws_to_db(axis == ws_link_key(WS_LINK_ESN0_DB) ? esn0 : esn0 / bits) + gap_db +
           ws_link_snr_loss_db(params);
}

static const char *const PROBES[] = {
    "modulation=64qam\nchannel=rician\nebn0_db=5\nblock_frames=64",
    ("code=conv\ngenerators=753/561\nmodulation=8psk\nchannel=rayleigh\ninfo_bits=184\nebn0_db=3\n"
     "block_frames=64"),
    "code=wifi-ldpc\ncoded_bits=648\nebn0_db=1.5\nblock_frames=64",
    "code=nr-ldpc\nmcs=10\ninfo_bits=200\ndecoder=sum-product\nebn0_db=2\nblock_frames=32",
    ("code=conv\ntermination=tail-biting\ninfo_bits=40\nchannel=bsc\ncrossover=0.1\nblock_frames="
     "32"),
    ("code=bch\ncoded_bits=128\ninfo_bits=64\ndecoder=osd\nebn0_db=0\nblock_frames=32"),
    ("code=polar\ncoded_bits=200\ncrc=crc24a\nlist_size=8\nmodulation=16apsk\namplifier="
     "saleh\nebn0_db=5\nblock_frames=32"),
    ("code=nr-polar\ninfo_bits=16\ncoded_bits=70\nlist_size=2\ndecoder=sum-product\nchannel="
     "rayleigh\nfading_symbols=7\nebn0_db=2\nblock_frames=32"),
    ("code=lte-turbo\ninfo_bits=104\nphase_noise_deg=9\nebn0_db=0\nblock_frames=32"),
    ("code=lte-turbo\ninfo_bits=104\ndecoder=log-map\nebn0_db=0\nblock_frames=32"),
    ("code=ccsds-turbo\niterations=2\nebn0_db=1\nblock_frames=32"),
    ("code=bch\nebn0_db=5\nblock_frames=32"),
    ("code=rs\nchannel=bec\nerasure=0.016\nblock_frames=32"),
    ("code=ccsds-concat\ninfo_bits=200\nebn0_db=3\nblock_frames=32"),
    ("code=ccsds-ldpc\ncoded_bits=256\nschedule=flooding\niterations=9\nebn0_db=2\nblock_frames="
     "32"),
    ("code=wifi-ldpc\ncoded_bits=648\ndecoder=offset-min-sum\nmodulation=4096qam\nebn0_db="
     "12\nblock_frames=32"),
    ("code=dvbs2\ncoded_bits=16200\niterations=3\nebn0_db=2\nblock_frames=4"),
    NULL};

ws_model_t ws_link_model = {
    .name = "link",
    .help = "one modem and code on a flat channel",
    .revision = 2,
    .probes = PROBES,
    .known_answer = "18ef18bba62a4cee43c0f5ff18294136",
    .layout = {.fields = FIELDS, .field_count = WS_COUNT_OF(FIELDS)},
    .figures = FIGURES,
    .figure_count = WS_COUNT_OF(FIGURES),
    .report = report,
    .resolve = resolve,
    .prepare = prepare,
    .release = release,
    .run_block = run_block,
    .theory = ws_link_theory,
    .throughput = throughput,
    .waterfall_guess = waterfall_guess,
    .imply = ws_osd_drop_unused_keys,
    .describe_link = ws_link_describe,
};

// Its keys depend on the list of codes, so they are put together when the program starts.
__attribute__((constructor)) static void describe_keys(void) {
    ws_link_describe_keys(&ws_link_model);
}
