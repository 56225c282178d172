#include "waveform/models/link/ldpc_settings.h"

#include "common/text.h"
#include "waveform/ldpc/column_set.h"
#include "waveform/ldpc/decoder.h"
#include "waveform/nr/mcs.h"

#include <math.h>
#include <stdlib.h>

// A code rate need not divide the sizes.
static bool fits_rate(size_t info_bits, size_t coded_bits, ws_fraction_t rate) {
    return info_bits == coded_bits * rate.numerator / rate.denominator;
}

// Sizes that fit a usual rate get its name. Any other rate only stands for the sizes that it gives.
static void name_rate(ws_params_t *params) {
    static const ws_fraction_t USUAL[] = {{1, 2}, {1, 3}, {2, 3}, {3, 4}, {5, 6}, {1, 5},
                                          {1, 4}, {2, 5}, {3, 5}, {4, 5}, {8, 9}, {9, 10}};
    for (size_t i = 0; i < WS_COUNT_OF(USUAL); i++) {
        if (!ws_params_is_set(params, RATE) &&
            fits_rate(size_of(params, INFO_BITS), size_of(params, CODED_BITS), USUAL[i]))
            ws_params_set_fraction(params, RATE, USUAL[i]);
        if (ws_params_is_set(params, RATE) &&
            ws_fraction_compare(ws_params_fraction(params, RATE), USUAL[i]) == 0)
            return;
    }
    if (ws_params_is_set(params, RATE))
        ws_params_mark_redundant(params, RATE);
}

static bool allows(const ws_params_t *params, size_t index, size_t value) {
    return !ws_params_is_set(params, index) || size_of(params, index) == value;
}

// The first that has the sizes and the rate, as far as they are set; NULL if there is none.
static const ws_wifi_code_t *wifi_code(const ws_params_t *params) {
    for (const ws_wifi_code_t *code = ws_wifi_codes; code < ws_wifi_codes + WS_WIFI_CODE_COUNT;
         code++)
        if (allows(params, INFO_BITS, code->info_bits) &&
            allows(params, CODED_BITS, code->coded_bits) &&
            (!ws_params_is_set(params, RATE) ||
             ws_fraction_compare(ws_fraction(code->info_bits, code->coded_bits),
                                 ws_params_fraction(params, RATE)) == 0))
            return code;
    return NULL;
}

static bool resolve_wifi(ws_params_t *params, ws_error_t *error) {
    const ws_wifi_code_t *code = wifi_code(params);
    if (code) {
        set_default(params, INFO_BITS, code->info_bits);
        set_default(params, CODED_BITS, code->coded_bits);
        name_rate(params);
        return true;
    }
    ws_error_set(error, NULL, "802.11 has no LDPC code with");
    const size_t keys[] = {RATE, CODED_BITS, INFO_BITS};
    for (size_t i = WS_COUNT_OF(keys); i-- > 0;)
        if (ws_params_is_set(params, keys[i])) {
            ws_text_append(error->text, sizeof error->text, "%s %s = %s", error->key ? " and" : "",
                           ws_link_params[keys[i]].name, ws_params_text(params, keys[i]));
            error->key = error->key ? error->key : ws_link_params[keys[i]].name;
        }
    ws_text_append(error->text, sizeof error->text,
                   "; it has rate 1/2, 2/3, 3/4 and 5/6, or (coded_bits, info_bits) =");
    for (size_t i = 0; i < WS_WIFI_CODE_COUNT; i++)
        ws_text_append(error->text, sizeof error->text, "%s (%zu, %zu)", i ? "," : "",
                       ws_wifi_codes[i].coded_bits, ws_wifi_codes[i].info_bits);
    return false;
}

// A flag for each column, to be freed. Returns NULL on failure.
static bool *unsent_columns(const ws_params_t *params, size_t columns, ws_error_t *error) {
    const char *text = ws_params_text(params, UNSENT_COLUMNS);
    bool *is_unsent = ws_alloc(columns, sizeof *is_unsent);
    if (ws_column_set_parse(text, is_unsent, columns, error))
        return is_unsent;
    error->key = ws_link_params[UNSENT_COLUMNS].name;
    ws_error_prefix(error, "%s cannot be '%.60s'", error->key, text);
    free(is_unsent);
    return NULL;
}

// Gives the key its one spelling, and takes its columns off `sent_bits`.
static bool resolve_unsent(ws_params_t *params, const ws_alist_code_t *code, size_t *sent_bits,
                           ws_error_t *error) {
    const size_t columns = code->matrix->columns;
    bool *is_unsent = unsent_columns(params, columns, error);
    if (!is_unsent)
        return false;
    for (size_t column = 0; column < columns; column++)
        *sent_bits -= is_unsent[column];
    char *text = ws_column_set_format(is_unsent, columns);
    ws_params_unset(params, UNSENT_COLUMNS);
    const bool ok = !*text || ws_params_parse(params, UNSENT_COLUMNS, text, error);
    free(text);
    free(is_unsent);
    return ok && (*sent_bits >= code->info_bits ||
                  ws_fail_key(error, ws_link_params[UNSENT_COLUMNS].name,
                              "without columns %.60s, %zu bits are sent, which cannot carry the "
                              "matrix's %zu information bits",
                              ws_params_text(params, UNSENT_COLUMNS), *sent_bits, code->info_bits));
}

static bool resolve_alist(ws_params_t *params, size_t *ones, ws_error_t *error) {
    ws_attachment_t *file = ws_params_attachment(params, MATRIX);
    if (!file)
        return ws_fail_key(error, "code", "code = alist needs matrix = FILE");
    const ws_alist_code_t *code = ws_attachment_contents(file, &ws_alist_format, error);
    if (!code)
        return false;
    *ones = ws_ldpc_matrix_ones(code->matrix);
    size_t sent_bits = code->matrix->columns;
    return (!ws_params_is_set(params, UNSENT_COLUMNS) ||
            resolve_unsent(params, code, &sent_bits, error)) &&
           ws_link_derive(params, CODED_BITS, sent_bits, "the matrix", error) &&
           ws_link_derive(params, INFO_BITS, code->info_bits, "the matrix's rank", error);
}

static bool resolve_sizes_by_rate(ws_params_t *params, ws_error_t *error) {
    set_default(params, MODULATION, WS_BPSK);
    const bool has_rate = ws_params_is_set(params, RATE);
    const ws_fraction_t rate = has_rate ? ws_params_fraction(params, RATE) : ws_fraction(1, 2);
    set_default(params, INFO_BITS,
                ws_params_is_set(params, CODED_BITS)
                    ? WS_MAX(size_of(params, CODED_BITS) * rate.numerator / rate.denominator, 1)
                    : DEFAULT_INFO_BITS);
    const size_t info_bits = size_of(params, INFO_BITS);
    const bool are_both_fine =
        ws_params_is_set(params, CODED_BITS) &&
        (!has_rate || fits_rate(info_bits, size_of(params, CODED_BITS), rate));
    if (!are_both_fine &&
        !ws_link_derive(params, CODED_BITS,
                        WS_DIVIDE_UP(info_bits * rate.denominator, rate.numerator), "the rate",
                        error))
        return false;
    name_rate(params);
    return true;
}

static bool resolve_modulation(ws_params_t *params, const ws_nr_mcs_t *mcs, ws_error_t *error) {
    ws_modulation_t modulation = WS_BPSK;
    while (ws_bits_per_symbol(modulation) != mcs->symbol_bits)
        modulation++;
    set_default(params, MODULATION, modulation);
    return allows(params, MODULATION, modulation) ||
           ws_fail_key(error, "modulation", "modulation cannot be %s; mcs %s has %s",
                       ws_params_text(params, MODULATION), ws_params_text(params, MCS),
                       ws_modulation_names[modulation]);
}

static bool resolve_sizes_by_mcs(ws_params_t *params, const ws_nr_mcs_t *mcs, ws_error_t *error) {
    if (ws_params_is_set(params, RATE))
        return ws_fail_key(error, "rate", "give rate or mcs, not both");
    const size_t bits = mcs->symbol_bits;
    if (ws_params_is_set(params, PRBS) &&
        !ws_link_derive(params, CODED_BITS, size_of(params, PRBS) * WS_NR_PRB_SYMBOLS * bits,
                        "prbs", error))
        return false;
    const bool has_coded_bits = ws_params_is_set(params, CODED_BITS);
    if (!has_coded_bits)
        set_default(params, INFO_BITS, DEFAULT_INFO_BITS);
    const size_t coded_bits =
        bits * WS_DIVIDE_UP(size_of(params, INFO_BITS) * WS_NR_RATE_UNIT, bits * mcs->rate_x2048);
    if (!ws_params_is_set(params, PRBS) && allows(params, CODED_BITS, coded_bits))
        return ws_link_derive(params, CODED_BITS, coded_bits, "the mcs", error);
    return ws_link_derive(params, INFO_BITS,
                          ws_nr_transport_block_bits(size_of(params, CODED_BITS), mcs->rate_x2048),
                          "the mcs on this allocation", error);
}

// Also gives the rate that picks the base graph.
static bool resolve_nr_sizes(ws_params_t *params, ws_fraction_t *rate, ws_error_t *error) {
    if (!ws_params_is_set(params, MCS)) {
        const bool ok = resolve_sizes_by_rate(params, error);
        *rate = (ws_fraction_t){(unsigned)size_of(params, INFO_BITS),
                                (unsigned)size_of(params, CODED_BITS)};
        return ok;
    }
    set_default(params, MCS_TABLE, 1);
    const ws_nr_mcs_t *mcs = ws_nr_mcs(size_of(params, MCS_TABLE), size_of(params, MCS));
    if (!mcs)
        return ws_fail_key(error, "mcs",
                           "mcs cannot be %s; table %s reserves it for retransmissions",
                           ws_params_text(params, MCS), ws_params_text(params, MCS_TABLE));
    *rate = (ws_fraction_t){mcs->rate_x2048, WS_NR_RATE_UNIT};
    return resolve_modulation(params, mcs, error) && resolve_sizes_by_mcs(params, mcs, error);
}

static ws_nr_code_t nr_code(const ws_params_t *params) {
    return ws_nr_code(size_of(params, INFO_BITS), size_of(params, BASE_GRAPH),
                      ws_params_integer(params, TRANSPORT_BLOCK) == ON);
}

static bool resolve_nr_code(ws_params_t *params, ws_fraction_t rate, ws_error_t *error) {
    const size_t info_bits = size_of(params, INFO_BITS);
    const bool is_graph_given = ws_params_is_set(params, BASE_GRAPH);
    size_t graph = is_graph_given ? size_of(params, BASE_GRAPH)
                                  : ws_nr_base_graph(info_bits, rate.numerator, rate.denominator);
    const bool fits_a_block = info_bits <= ws_nr_max_block_bits(graph);
    set_default(params, TRANSPORT_BLOCK, ws_params_is_set(params, MCS) || !fits_a_block ? ON : OFF);
    const bool is_bare = ws_params_integer(params, TRANSPORT_BLOCK) == OFF;
    if (is_bare && !fits_a_block && !is_graph_given)
        graph = 1;
    set_default(params, BASE_GRAPH, graph);
    return !is_bare || info_bits <= ws_nr_max_block_bits(graph) ||
           ws_fail_key(error, "transport_block",
                       "with transport_block = off, base graph %zu takes at most %zu info_bits",
                       graph, ws_nr_max_block_bits(graph));
}

static bool read_allocation(const ws_params_t *params, ws_nr_allocation_t *allocation,
                            ws_error_t *error) {
    *allocation = (ws_nr_allocation_t){.coded_bits = size_of(params, CODED_BITS),
                                       .symbol_bits = symbol_bits(params),
                                       .is_interleaved =
                                           ws_params_integer(params, INTERLEAVER) == INTERLEAVER_NR,
                                       .transmission_count = size_of(params, TRANSMISSIONS)};
    double versions[WS_MAX_NUMBERS];
    const size_t count = ws_params_numbers(params, REDUNDANCY_VERSIONS, versions);
    for (size_t i = 0; i < count; i++)
        if (versions[i] != floor(versions[i]))
            return ws_fail_key(error, "redundancy_versions",
                               "redundancy_versions are whole numbers");
    for (size_t turn = 0; count > 0 && turn < allocation->transmission_count; turn++)
        allocation->redundancy_versions[turn] = (size_t)versions[turn % count];
    return true;
}

static const char *nr_caution(const ws_nr_code_t *code, const ws_nr_allocation_t *allocation) {
    const size_t all_bits = allocation->coded_bits * allocation->transmission_count;
    const size_t block_bits = ws_framing_bits(&code->framing);
    // The punctured columns need parity too, which counts for more in a short block.
    if (100 * block_bits > 95 * all_bits ||
        all_bits <= block_bits + code->framing.blocks * code->lifting)
        return "the code rate, with any CRC, leaves little parity; frames may fail at any SNR";
    for (size_t turn = 0; turn < allocation->transmission_count; turn++)
        if (allocation->redundancy_versions[turn] == 0)
            return NULL;
    return "without redundancy version 0, frames may fail at any SNR; a sequence is written "
           "0/2/3/1";
}

static bool resolve_nr(ws_params_t *params, ws_shape_t *shape, ws_error_t *error) {
    ws_fraction_t rate;
    ws_nr_allocation_t allocation;
    if (!resolve_nr_sizes(params, &rate, error) || !resolve_nr_code(params, rate, error) ||
        !read_allocation(params, &allocation, error))
        return false;
    const size_t all_bits = allocation.coded_bits * allocation.transmission_count;
    if (all_bits < size_of(params, INFO_BITS))
        return ws_fail_key(error, "coded_bits", "coded_bits = %zu cannot carry info_bits = %zu",
                           allocation.coded_bits, size_of(params, INFO_BITS));
    const ws_nr_code_t code = nr_code(params);
    shape->caution = nr_caution(&code, &allocation);
    return true;
}

bool ws_link_resolve_ldpc(ws_params_t *params, ws_shape_t *shape, double *cost_ns,
                          ws_error_t *error) {
    const int64_t code = ws_params_integer(params, CODE);
    size_t ones = 0;
    if (!(code == CODE_WIFI_LDPC ? resolve_wifi(params, error)
          : code == CODE_ALIST   ? resolve_alist(params, &ones, error)
                                 : resolve_nr(params, shape, error)))
        return false;
    if (code != CODE_ALIST) // the standards' codes have about 4 ones in a column
        ones = 4 * WS_MAX(size_of(params, CODED_BITS), size_of(params, INFO_BITS));
    // Most of a sweep's frames lie low on its curves, where they take few iterations.
    const double iterations = fmin((double)size_of(params, ITERATIONS), 6);
    *cost_ns += (double)ones * iterations *
                (ws_params_integer(params, DECODER) == WS_LDPC_MIN_SUM ? 0.06 : 0.7);
    return true;
}

static ws_ldpc_plan_t *plan_of_file(const ws_params_t *params, ws_error_t *error) {
    ws_ldpc_plan_t *plan = ws_ldpc_plan_of_alist(ws_params_attachment(params, MATRIX), error);
    if (!plan || plan->columns == size_of(params, CODED_BITS))
        return plan;
    bool *is_unsent = unsent_columns(params, plan->columns, error);
    if (!is_unsent) {
        ws_ldpc_plan_destroy(plan);
        return NULL;
    }
    ws_ldpc_plan_puncture(plan, is_unsent);
    free(is_unsent);
    return plan;
}

static ws_ldpc_plan_t *plan_in_order(const ws_params_t *params, ws_error_t *error) {
    if (ws_params_integer(params, CODE) == CODE_WIFI_LDPC)
        return ws_ldpc_plan_of_wifi(wifi_code(params), error);
    if (ws_params_integer(params, CODE) == CODE_ALIST)
        return plan_of_file(params, error);
    const ws_nr_code_t code = nr_code(params);
    ws_nr_allocation_t allocation;
    return read_allocation(params, &allocation, error)
               ? ws_ldpc_plan_of_nr(&code, &allocation, error)
               : NULL;
}

ws_ldpc_plan_t *ws_link_ldpc_plan(const ws_params_t *params, ws_error_t *error) {
    ws_ldpc_plan_t *plan = plan_in_order(params, error);
    if (plan && ws_params_integer(params, INTERLEAVER) == INTERLEAVER_RANDOM)
        ws_ldpc_plan_shuffle(plan);
    return plan;
}
