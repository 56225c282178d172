// The rules for the keys of `code = nr-ldpc`, and its table.
#include "common/memory.h"
#include "waveform/coding/codes/ldpc/nr_ldpc.h"
#include "waveform/coding/rate_key.h"
#include "waveform/nr/mcs.h"

#include <math.h>

enum { OFF, ON };

static bool resolve_sizes_by_rate(ws_params_t *params, ws_error_t *error) {
    const bool has_rate = ws_params_is_set(params, WS_CODING_RATE);
    const ws_fraction_t rate =
        has_rate ? ws_params_fraction(params, WS_CODING_RATE) : ws_fraction(1, 2);
    ws_coding_set_default(params, WS_CODING_INFO_BITS,
                          ws_params_is_set(params, WS_CODING_CODED_BITS)
                              ? WS_MAX(ws_coding_size(params, WS_CODING_CODED_BITS) *
                                           rate.numerator / rate.denominator,
                                       1)
                              : WS_DEFAULT_INFO_BITS);
    const size_t info_bits = ws_coding_size(params, WS_CODING_INFO_BITS);
    const bool are_both_fine =
        ws_params_is_set(params, WS_CODING_CODED_BITS) &&
        (!has_rate ||
         ws_coding_fits_rate(info_bits, ws_coding_size(params, WS_CODING_CODED_BITS), rate));
    if (!are_both_fine &&
        !ws_coding_derive(params, WS_CODING_CODED_BITS,
                          WS_DIVIDE_UP(info_bits * rate.denominator, rate.numerator), "the rate",
                          error))
        return false;
    ws_coding_name_rate(params);
    return true;
}

static bool resolve_modulation(ws_params_t *params, const ws_nr_mcs_t *mcs, ws_error_t *error) {
    const ws_modulation_t modulation = ws_nr_mcs_modulation(mcs);
    ws_coding_set_default(params, WS_CODING_MODULATION, modulation);
    return ws_coding_allows(params, WS_CODING_MODULATION, modulation) ||
           ws_fail_key(error, "modulation", "modulation cannot be %s; mcs %s has %s",
                       ws_params_text(params, WS_CODING_MODULATION),
                       ws_params_text(params, WS_CODING_MCS), ws_modulation_names[modulation]);
}

static bool resolve_sizes_by_mcs(ws_params_t *params, const ws_nr_mcs_t *mcs, ws_error_t *error) {
    if (ws_params_is_set(params, WS_CODING_RATE))
        return ws_fail_key(error, "rate", "give rate or mcs, not both");
    const size_t bits = mcs->symbol_bits;
    if (ws_params_is_set(params, WS_CODING_PRBS) &&
        !ws_coding_derive(params, WS_CODING_CODED_BITS,
                          ws_coding_size(params, WS_CODING_PRBS) * WS_NR_PRB_SYMBOLS * bits, "prbs",
                          error))
        return false;
    const bool has_coded_bits = ws_params_is_set(params, WS_CODING_CODED_BITS);
    if (!has_coded_bits)
        ws_coding_set_default(params, WS_CODING_INFO_BITS, WS_DEFAULT_INFO_BITS);
    const size_t coded_bits =
        bits * WS_DIVIDE_UP(ws_coding_size(params, WS_CODING_INFO_BITS) * WS_NR_RATE_UNIT,
                            bits * mcs->rate_x2048);
    if (!ws_params_is_set(params, WS_CODING_PRBS) &&
        ws_coding_allows(params, WS_CODING_CODED_BITS, coded_bits))
        return ws_coding_derive(params, WS_CODING_CODED_BITS, coded_bits, "the mcs", error);
    return ws_coding_derive(
        params, WS_CODING_INFO_BITS,
        ws_nr_transport_block_bits(ws_coding_size(params, WS_CODING_CODED_BITS), mcs->rate_x2048),
        "the mcs on this allocation", error);
}

// Also gives the rate that picks the base graph.
static bool resolve_nr_sizes(ws_params_t *params, ws_fraction_t *rate, ws_error_t *error) {
    if (!ws_params_is_set(params, WS_CODING_MCS)) {
        const bool ok = resolve_sizes_by_rate(params, error);
        *rate = (ws_fraction_t){(unsigned)ws_coding_size(params, WS_CODING_INFO_BITS),
                                (unsigned)ws_coding_size(params, WS_CODING_CODED_BITS)};
        return ok;
    }
    ws_coding_set_default(params, WS_CODING_MCS_TABLE, 1);
    const ws_nr_mcs_t *mcs = ws_nr_mcs(ws_coding_size(params, WS_CODING_MCS_TABLE),
                                       ws_coding_size(params, WS_CODING_MCS));
    if (!mcs)
        return ws_fail_key(
            error, "mcs", "mcs cannot be %s; table %s reserves it for retransmissions",
            ws_params_text(params, WS_CODING_MCS), ws_params_text(params, WS_CODING_MCS_TABLE));
    *rate = (ws_fraction_t){mcs->rate_x2048, WS_NR_RATE_UNIT};
    return resolve_modulation(params, mcs, error) && resolve_sizes_by_mcs(params, mcs, error);
}

static ws_nr_code_t nr_code(const ws_params_t *params) {
    return ws_nr_code(ws_coding_size(params, WS_CODING_INFO_BITS),
                      ws_coding_size(params, WS_CODING_BASE_GRAPH),
                      ws_params_integer(params, WS_CODING_TRANSPORT_BLOCK) == ON);
}

static bool resolve_nr_code(ws_params_t *params, ws_fraction_t rate, ws_error_t *error) {
    const size_t info_bits = ws_coding_size(params, WS_CODING_INFO_BITS);
    const bool is_graph_given = ws_params_is_set(params, WS_CODING_BASE_GRAPH);
    size_t graph = is_graph_given ? ws_coding_size(params, WS_CODING_BASE_GRAPH)
                                  : ws_nr_base_graph(info_bits, rate.numerator, rate.denominator);
    const bool fits_a_block = info_bits <= ws_nr_max_block_bits(graph);
    ws_coding_set_default(params, WS_CODING_TRANSPORT_BLOCK,
                          ws_params_is_set(params, WS_CODING_MCS) || !fits_a_block ? ON : OFF);
    const bool is_bare = ws_params_integer(params, WS_CODING_TRANSPORT_BLOCK) == OFF;
    if (is_bare && !fits_a_block && !is_graph_given)
        graph = 1;
    ws_coding_set_default(params, WS_CODING_BASE_GRAPH, graph);
    return !is_bare || info_bits <= ws_nr_max_block_bits(graph) ||
           ws_fail_key(error, "transport_block",
                       "with transport_block = off, base graph %zu takes at most %zu info_bits",
                       graph, ws_nr_max_block_bits(graph));
}

static bool read_allocation(const ws_params_t *params, ws_nr_allocation_t *allocation,
                            ws_error_t *error) {
    *allocation = (ws_nr_allocation_t){
        .coded_bits = ws_coding_size(params, WS_CODING_CODED_BITS),
        .symbol_bits = ws_coding_symbol_bits(params),
        .is_interleaved = ws_params_integer(params, WS_CODING_INTERLEAVER) == WS_INTERLEAVER_NR,
        .transmission_count = ws_coding_size(params, WS_CODING_TRANSMISSIONS)};
    double versions[WS_MAX_NUMBERS];
    const size_t count = ws_params_numbers(params, WS_CODING_REDUNDANCY_VERSIONS, versions);
    for (size_t i = 0; i < count; i++)
        if (versions[i] != floor(versions[i]))
            return ws_fail_key(error, "redundancy_versions",
                               "redundancy_versions are whole numbers");
    for (size_t i = 0; count > 0 && i < allocation->transmission_count; i++)
        allocation->redundancy_versions[i] = (size_t)versions[i % count];
    return true;
}

static const char *nr_caution(const ws_nr_code_t *code, const ws_nr_allocation_t *allocation) {
    const size_t all_bits = allocation->coded_bits * allocation->transmission_count;
    const size_t block_bits = ws_framing_bits(&code->framing);
    // The punctured columns need parity too, which counts for more in a short block.
    if (100 * block_bits > 95 * all_bits ||
        all_bits <= block_bits + code->framing.blocks * code->lifting)
        return "the code rate, with any CRC, leaves little parity; frames may fail at any SNR";
    for (size_t i = 0; i < allocation->transmission_count; i++)
        if (allocation->redundancy_versions[i] == 0)
            return NULL;
    return "without redundancy version 0, frames may fail at any SNR; a sequence is written "
           "0/2/3/1";
}

static bool check(ws_params_t *params, ws_code_traits_t *traits, ws_error_t *error) {
    ws_fraction_t rate;
    ws_nr_allocation_t allocation;
    if (!resolve_nr_sizes(params, &rate, error) || !resolve_nr_code(params, rate, error) ||
        !read_allocation(params, &allocation, error))
        return false;
    const size_t all_bits = allocation.coded_bits * allocation.transmission_count;
    if (all_bits < ws_coding_size(params, WS_CODING_INFO_BITS))
        return ws_fail_key(error, "coded_bits", "coded_bits = %zu cannot carry info_bits = %zu",
                           allocation.coded_bits, ws_coding_size(params, WS_CODING_INFO_BITS));
    const ws_nr_code_t code = nr_code(params);
    traits->caution = nr_caution(&code, &allocation);
    if (!ws_ldpc_resolve_decoder(params, traits, error))
        return false;
    traits->decoding_ns = ws_ldpc_decoding_ns(params, ws_ldpc_usual_ones(params));
    return true;
}

static ws_codec_t *create(const ws_params_t *params, ws_error_t *error) {
    const ws_nr_code_t code = nr_code(params);
    ws_nr_allocation_t allocation;
    return read_allocation(params, &allocation, error)
               ? ws_nr_codec_new(&code, &allocation, ws_ldpc_options(params), error)
               : NULL;
}

const ws_channel_code_t ws_nr_ldpc_channel_code = {
    .name = "nr-ldpc",
    .keys = WS_LDPC_KEYS | WS_KEY_BIT(WS_CODING_RATE) | WS_KEY_BIT(WS_CODING_MCS) |
            WS_KEY_BIT(WS_CODING_TRANSPORT_BLOCK) | WS_KEY_BIT(WS_CODING_BASE_GRAPH) |
            WS_KEY_BIT(WS_CODING_REDUNDANCY_VERSIONS),
    .without_keys = WS_KEY_BIT(WS_CODING_CODE_BLOCKS), // the standard has its own segmentation
    .own_interleaver = WS_INTERLEAVER_NR,
    WS_LDPC_NO_OTHER_OWN_KEYS,
    .default_iterations = WS_LDPC_DEFAULT_ITERATIONS,
    .check = check,
    .create = create,
    WS_LDPC_FUNCTIONS,
};
