// The model `link`: what is common to its codes, and its figures.
#include "common/exact_math.h"
#include "common/interval.h"
#include "waveform/models/link/chain.h"
#include "waveform/models/link/conv_settings.h"
#include "waveform/models/link/ldpc_chain.h"
#include "waveform/models/link/ldpc_settings.h"
#include "waveform/models/link/theory.h"

#include <math.h>
#include <stdlib.h>

static bool is_ldpc(const ws_params_t *params) {
    return ws_params_integer(params, CODE) >= CODE_WIFI_LDPC;
}

static double info_bits_per_symbol(const ws_params_t *params) {
    return (double)symbol_bits(params) * (double)ws_params_integer(params, INFO_BITS) /
           (double)ws_params_integer(params, CODED_BITS);
}

static bool resolve_snr(ws_params_t *params, ws_error_t *error) {
    const bool has_ebn0 = ws_params_is_set(params, EBN0_DB);
    if (has_ebn0 && ws_params_is_set(params, ESN0_DB))
        return ws_fail_key(error, "esn0_db", "give ebn0_db or esn0_db, not both");
    if (!has_ebn0 && !ws_params_is_set(params, ESN0_DB))
        return ws_fail(error, "model link needs ebn0_db or esn0_db, such as ebn0_db=0:1:8");
    const double step_db = ws_to_db(info_bits_per_symbol(params));
    const double other_db = has_ebn0 ? ws_params_real(params, EBN0_DB) + step_db
                                     : ws_params_real(params, ESN0_DB) - step_db;
    ws_params_set_real(params, has_ebn0 ? ESN0_DB : EBN0_DB, round(other_db * 1e6) / 1e6 + 0.0);
    return true;
}

// Costs are rough figures for a recent core. They set the default block size, so they are part of
// the revision.
static double channel_cost_ns(const ws_params_t *params) {
    const double coded_bits = (double)ws_params_integer(params, CODED_BITS);
    double samples_per_symbol = symbol_bits(params) == 1 ? 1 : 2;
    if (ws_params_integer(params, CHANNEL) != CHANNEL_AWGN)
        samples_per_symbol = 4;
    return 20 + coded_bits * (0.1 + 0.7 * samples_per_symbol / (double)symbol_bits(params));
}

static bool resolve_code(ws_params_t *params, ws_shape_t *shape, double *cost_ns,
                         ws_error_t *error) {
    const int64_t code = ws_params_integer(params, CODE);
    if (code == CODE_NONE) {
        set_default(params, INFO_BITS, DEFAULT_INFO_BITS);
        return ws_link_derive(params, CODED_BITS, size_of(params, INFO_BITS),
                              "code = none with these info_bits", error);
    }
    set_default(params, INTERLEAVER, code == CODE_NR_LDPC ? INTERLEAVER_NR : INTERLEAVER_NONE);
    if (ws_params_integer(params, INTERLEAVER) == INTERLEAVER_NR && code != CODE_NR_LDPC)
        return ws_fail_key(error, "interleaver", "interleaver = nr needs code = nr-ldpc");
    return is_ldpc(params) ? ws_link_resolve_ldpc(params, shape, cost_ns, error)
                           : ws_link_resolve_conv(params, shape, cost_ns, error);
}

static bool resolve(ws_params_t *params, ws_shape_t *shape, ws_error_t *error) {
    double decoding_cost_ns = 0;
    if (!resolve_code(params, shape, &decoding_cost_ns, error))
        return false;
    set_default(params, MODULATION, WS_BPSK);
    if (!resolve_snr(params, error))
        return false;
    set_default(params, BLOCK_FRAMES,
                (size_t)ws_batch_block_frames(channel_cost_ns(params) + decoding_cost_ns));
    shape->block_frames = size_of(params, BLOCK_FRAMES);
    shape->burst_bits = ws_params_integer(params, CODE) == CODE_NONE
                            ? WS_MIN(size_of(params, INFO_BITS), symbol_bits(params))
                            : size_of(params, INFO_BITS);
    return true;
}

static ws_link_path_t path_of(const ws_params_t *params) {
    const double noise_power = ws_from_db(-ws_params_real(params, ESN0_DB));
    const int64_t channel = ws_params_integer(params, CHANNEL);
    const double k_factor =
        channel == CHANNEL_RICIAN ? ws_from_db(ws_params_real(params, K_FACTOR_DB)) : 0;
    return (ws_link_path_t){.modulation = (ws_modulation_t)ws_params_integer(params, MODULATION),
                            .channel = channel == CHANNEL_AWGN
                                           ? ws_awgn_channel(noise_power)
                                           : ws_rician_channel(noise_power, k_factor),
                            .noise_power = (float)noise_power};
}

static ws_link_chain_t *prepare_plain(const ws_params_t *params, ws_error_t *error) {
    const bool is_coded = ws_params_integer(params, CODE) == CODE_CONV;
    ws_conv_code_t code;
    ws_puncturing_t puncturing;
    if (is_coded && !ws_link_conv_code(params, &code, &puncturing, error))
        return NULL;
    return ws_link_chain_new(&(ws_link_config_t){
        .path = path_of(params),
        .info_bits = size_of(params, INFO_BITS),
        .coded_bits = size_of(params, CODED_BITS),
        .code = is_coded ? &code : NULL,
        .puncturing = &puncturing,
        .is_interleaved = ws_params_integer(params, INTERLEAVER) == INTERLEAVER_RANDOM,
        .block_frames = size_of(params, BLOCK_FRAMES),
    });
}

static ws_ldpc_chain_t *prepare_ldpc(const ws_params_t *params, ws_error_t *error) {
    ws_ldpc_plan_t *plan = ws_link_ldpc_plan(params, error);
    if (!plan)
        return NULL;
    return ws_ldpc_chain_new(&(ws_ldpc_chain_config_t){
        .path = path_of(params),
        .plan = plan,
        .rule = (ws_ldpc_rule_t)ws_params_integer(params, DECODER),
        .max_iterations = (uint16_t)ws_params_integer(params, ITERATIONS),
        .block_frames = size_of(params, BLOCK_FRAMES),
    });
}

// One of the two.
typedef struct {
    ws_link_chain_t *plain;
    ws_ldpc_chain_t *ldpc;
} chains_t;

static void *prepare(const ws_params_t *params, ws_error_t *error) {
    chains_t *chains = ws_alloc(1, sizeof *chains);
    if (is_ldpc(params))
        chains->ldpc = prepare_ldpc(params, error);
    else
        chains->plain = prepare_plain(params, error);
    if (chains->plain || chains->ldpc)
        return chains;
    free(chains);
    return NULL;
}

static void release(void *prepared) {
    chains_t *chains = prepared;
    ws_link_chain_destroy(chains->plain);
    ws_ldpc_chain_destroy(chains->ldpc);
    free(chains);
}

static bool run_block(void *prepared, const ws_block_t *block, ws_error_t *error) {
    (void)error;
    const chains_t *chains = prepared;
    if (chains->ldpc)
        ws_ldpc_chain_run(chains->ldpc, block);
    else
        ws_link_chain_run(chains->plain, block);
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

// With HARQ a trial is a transmission, which succeeds if it delivers its frame.
static ws_interval_t goodput_of(const ws_params_t *params, const ws_cell_t *tally) {
    const uint64_t frames = tally[WS_FRAMES].count;
    const uint64_t repeats = is_ldpc(params) ? tally[WS_LINK_TRANSMISSIONS].count - frames : 0;
    const ws_cell_t trials[WS_STANDARD_CELLS] = {
        [WS_FRAMES] = {frames + repeats},
        [WS_FRAME_ERRORS] = {tally[WS_FRAME_ERRORS].count + repeats}};
    const size_t frame_symbols = WS_DIVIDE_UP(size_of(params, CODED_BITS), symbol_bits(params));
    return ws_goodput_interval(trials, (double)size_of(params, INFO_BITS) / (double)frame_symbols);
}

static void report(const ws_params_t *params, const ws_cell_t *tally, double *figures) {
    const uint64_t harq_frames = size_of(params, TRANSMISSIONS) > 1 ? tally[WS_FRAMES].count : 0;
    figures = ws_interval_put(figures, goodput_of(params, tally));
    figures = ws_interval_put(figures, ws_binomial_interval(tally[WS_LINK_SYMBOL_ERRORS].count,
                                                            tally[WS_LINK_SYMBOLS].count));
    *figures++ = mean_of(tally[WS_LINK_ITERATIONS].count, tally[WS_LINK_DECODINGS].count);
    *figures++ = mean_of(tally[WS_LINK_TRANSMISSIONS].count, harq_frames);
    ws_interval_put(figures, ws_binomial_interval(tally[WS_LINK_FIRST_ERRORS].count, harq_frames));
}

static const char *const PROBES[] = {
    "modulation=64qam\nchannel=rician\nebn0_db=5\nblock_frames=64",
    ("code=conv\ngenerators=753/561\nmodulation=8psk\nchannel=rayleigh\ninfo_bits=184\nebn0_db=3\n"
     "block_frames=64"),
    "code=wifi-ldpc\ncoded_bits=648\nebn0_db=1.5\nblock_frames=64",
    "code=nr-ldpc\nmcs=10\ninfo_bits=200\ndecoder=sum-product\nebn0_db=2\nblock_frames=32", NULL};

const ws_model_t ws_link_model = {
    .name = "link",
    .help = "one modem and code on a flat channel",
    .revision = 2,
    .probes = PROBES,
    .known_answer = "11094b8c89f2a4b8702fb1005f90e0d0",
    .params = ws_link_params,
    .param_count = PARAM_COUNT,
    .layout = {.fields = FIELDS, .field_count = WS_COUNT_OF(FIELDS)},
    .figures = FIGURES,
    .figure_count = WS_COUNT_OF(FIGURES),
    .report = report,
    .resolve = resolve,
    .prepare = prepare,
    .release = release,
    .run_block = run_block,
    .theory = ws_link_theory,
};
