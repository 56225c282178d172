#include "waveform/coding/keys.h"

#include "waveform/coding/code.h"
#include "waveform/coding/modulation.h"
#include "waveform/dsp/files/constellation_file.h"
#include "waveform/dsp/named_constellations.h"
#include "waveform/ldpc/alist.h"
#include "waveform/ldpc/files/matrix_file.h"
#include "waveform/ldpc/keys.h"
#include "waveform/nr/base_graphs.h"
#include "waveform/nr/mcs.h"

#include <assert.h>
#include <stdlib.h>

enum { MAX_FRAME_BITS = 1000000, MAX_CODES = 32 }; // `needs_choices` has a bit for each code

// The codes' own tables say which.
#define OF_SOME_CODES .needs = "code"

static const char *code_names[MAX_CODES + 1];

static const char *const DECODER_NAMES[WS_DECODERS + 1] = {
    [WS_DECODER_MIN_SUM] = "min-sum",
    [WS_DECODER_SUM_PRODUCT] = "sum-product",
    [WS_DECODER_NORMALISED_MIN_SUM] = "normalised-min-sum",
    [WS_DECODER_OFFSET_MIN_SUM] = "offset-min-sum",
    [WS_DECODER_MAX_LOG_MAP] = "max-log-map",
    [WS_DECODER_LOG_MAP] = "log-map",
    [WS_DECODER_VITERBI] = "viterbi",
    [WS_DECODER_ALGEBRAIC] = "algebraic",
    [WS_DECODER_OSD] = "osd"};

static size_t key_count = WS_CODING_SHARED_KEYS;
static ws_param_t keys[WS_MAX_CODING_KEYS] = {
    [WS_CODING_MODULATION] = {.name = "modulation",
                              .type = WS_PARAM_CHOICE,
                              .choices = ws_constellation_names,
                              .default_help = "bpsk, or that of the mcs",
                              .help = "Gray-mapped PSK or QAM, or the APSK of DVB-S2",
                              .instead_of = "constellation"},
    [WS_CODING_RING_RATIOS] = {.name = "ring_ratios",
                               .is_optional_column = true,
                               .type = WS_PARAM_NUMBERS,
                               .min = 1,
                               .max = 100,
                               .default_help = "those of the code, or else 2.85 or 2.84/5.27",
                               .help = "the radii of the outer rings over that of the inner one",
                               .needs = "modulation",
                               .needs_choices = 1 << WS_16APSK | 1 << WS_32APSK},
    [WS_CODING_CONSTELLATION] = {.name = "constellation",
                                 .is_optional_column = true,
                                 .type = WS_PARAM_FILE,
                                 .format = &ws_constellation_format,
                                 .default_help = "that of the modulation",
                                 .help = "your own points: a line of I,Q or I,Q,label for each",
                                 .instead_of = "modulation"},
    [WS_CODING_CODE] = {.name = "code",
                        .type = WS_PARAM_CHOICE,
                        .choices = code_names,
                        .default_text = "none",
                        .help = "channel code; alist is an LDPC code whose matrix is in a file"},
    [WS_CODING_INFO_BITS] = {.name = "info_bits",
                             .type = WS_PARAM_INTEGER,
                             .min = 1,
                             .max = MAX_FRAME_BITS,
                             .default_help = "what the code and the other sizes give",
                             .help = "information bits in a frame, without any CRC"},
    [WS_CODING_CODED_BITS] = {.name = "coded_bits",
                              .type = WS_PARAM_INTEGER,
                              .min = 1,
                              .max = MAX_FRAME_BITS,
                              .default_help = "what the code sends, with any tail and CRC",
                              .help = "bits sent for a frame; if given, it must fit the code"},
    [WS_CODING_GENERATORS] = {.name = "generators",
                              .type = WS_PARAM_NUMBERS,
                              .unit = "octal",
                              .min = 1,
                              .max = 777,
                              .default_help = "133/171, or 133/171/165 below rate 1/2",
                              .help = "two or three generator polynomials, up to K=9",
                              OF_SOME_CODES},
    [WS_CODING_RATE] = {.name = "rate",
                        .type = WS_PARAM_FRACTION,
                        .min = 0.001,
                        .max = 1,
                        .default_help = "that of the other keys, or else the code's usual one",
                        .help = "code rate, such as 3/4, 0.75 or 120/1024",
                        OF_SOME_CODES},
    [WS_CODING_PUNCTURE] = {.name = "puncture",
                            .type = WS_PARAM_TEXT,
                            .default_help = "with conv, the best found for the rate",
                            .help = "a row of 1 (sent) and 0 for each output, such as 110/101",
                            OF_SOME_CODES},
    [WS_CODING_MATRIX] =
        {.name = "matrix",
         .type = WS_PARAM_FILE,
         .format = &ws_alist_format,
         .help = "the parity-check matrix: alist, base matrix, dense, MatrixMarket or lists",
         OF_SOME_CODES},
    [WS_CODING_UNSENT_COLUMNS] =
        {.name = WS_UNSENT_COLUMNS_KEY,
         .is_optional_column = true,
         .type = WS_PARAM_TEXT,
         .default_help = "those that the file marks, or else none",
         .help = "the matrix's punctured columns, from 1, such as 1:54 or 1:8/41:48",
         OF_SOME_CODES},
    [WS_CODING_MCS] = {.name = "mcs",
                       .type = WS_PARAM_INTEGER,
                       .max = WS_NR_MAX_MCS,
                       .default_help = "none",
                       .help = "sets the modulation and the rate",
                       OF_SOME_CODES},
    [WS_CODING_MCS_TABLE] = {.name = "mcs_table",
                             .type = WS_PARAM_INTEGER,
                             .min = 1,
                             .max = WS_NR_MCS_TABLES,
                             .default_help = "1",
                             .help = "of TS 38.214: up to 64-QAM, up to 256-QAM, or of low rates",
                             .needs = "mcs"},
    [WS_CODING_PRBS] = {.name = "prbs",
                        .type = WS_PARAM_INTEGER,
                        .min = 1,
                        .max = 275,
                        .default_help = "none",
                        .help = "sets both sizes: resource blocks of 156 data symbols",
                        .needs = "mcs"},
    [WS_CODING_TRANSPORT_BLOCK] =
        {.name = "transport_block",
         WS_CHOICES("off", "on"),
         .default_help = "off, but on with an mcs or over nr-ldpc's 8448 or 3840 bits",
         .help = "CRCs and segmentation; off sends one bare code block",
         OF_SOME_CODES},
    [WS_CODING_BASE_GRAPH] = {.name = "base_graph",
                              .type = WS_PARAM_INTEGER,
                              .min = 1,
                              .max = 2,
                              .default_help = "by the standard's rule",
                              .help = "1 suits long blocks and high rates",
                              OF_SOME_CODES},
    [WS_CODING_CODE_BLOCKS] =
        {.name = "code_blocks",
         .is_optional_column = true,
         .type = WS_PARAM_INTEGER,
         .min = 1,
         .max = 1000,
         .default_help = "1",
         .help = "equal codewords in a frame; info_bits and coded_bits count them all",
         OF_SOME_CODES},
    [WS_CODING_TRANSMISSIONS] = {.name = "transmissions",
                                 .type = WS_PARAM_INTEGER,
                                 .min = 1,
                                 .max = WS_MAX_TRANSMISSIONS,
                                 .default_help = "1",
                                 .help = "the most for a frame; over 1 is HARQ with soft combining",
                                 OF_SOME_CODES},
    [WS_CODING_REDUNDANCY_VERSIONS] =
        {.name = "redundancy_versions",
         .type = WS_PARAM_NUMBERS,
         .max = WS_NR_VERSIONS - 1,
         .default_text = "0/2/3/1",
         .help = "of the transmissions in turn; 0 alone is Chase combining",
         OF_SOME_CODES},
    [WS_CODING_DECODER] =
        {.name = "decoder",
         .type = WS_PARAM_CHOICE,
         .choices = DECODER_NAMES,
         .default_help = "min-sum, max-log-map, viterbi or algebraic, by the code",
         .help = "sum-product and log-map are exact, and slower; polar codes also take list_size",
         OF_SOME_CODES},
    [WS_CODING_ITERATIONS] = {WS_LDPC_ITERATIONS_KEY, .default_help = "by the code; mostly 20",
                              .help = "the most; decoding ends once all checks are met",
                              OF_SOME_CODES},
    [WS_CODING_INTERLEAVER] = {.name = "interleaver",
                               WS_CHOICES("none", "random", "nr", "dvbs2"),
                               .default_help =
                                   "the standard's; random with polar beyond QPSK; else none",
                               .help = "a fixed shuffle of the coded bits, or the standard's",
                               OF_SOME_CODES},
    [WS_CODING_CRC] = {.name = "crc",
                       .is_optional_column = true,
                       .type = WS_PARAM_TEXT,
                       .default_help = "none",
                       .help = "follows the info_bits: a name such as crc32, or x^8+x^2+x+1",
                       OF_SOME_CODES},
    [WS_CODING_OSD_ORDER] = {.name = "osd_order",
                             .is_optional_column = true,
                             .type = WS_PARAM_INTEGER,
                             .max = 5,
                             .default_text = "2",
                             .help = "the most bits that it flips among the most reliable ones",
                             .needs = "decoder",
                             .needs_choices = WS_DECODER_BIT(WS_DECODER_OSD)},
};

static ws_param_t *add_own_key(const ws_param_t *own) {
    const int known = ws_param_find(keys, key_count, own->name);
    if (known >= 0)
        return &keys[known];
    if (key_count == WS_MAX_CODING_KEYS)
        abort();
    ws_param_t *key = &keys[key_count++];
    *key = *own;
    key->is_optional_column = true; // so that a sweep of other codes exports as it did
    if (!key->needs)
        key->needs = "code";
    return key;
}

// It runs before the constructors that have no priority.
__attribute__((constructor(101))) static void describe_codes(void) {
    for (size_t i = 0; ws_channel_codes[i]; i++) {
        const ws_channel_code_t *code = ws_channel_codes[i];
        if (i == MAX_CODES)
            abort();
        code_names[i] = code->name;
        const uint32_t applying = code->keys | (WS_CHAIN_KEYS & ~code->without_keys) |
                                  (code->decoders ? WS_KEY_BIT(WS_CODING_DECODER) : 0);
        for (size_t key = 0; key < WS_CODING_SHARED_KEYS; key++)
            keys[key].needs_choices |= (applying >> key & 1) << i;
        for (const ws_param_t *own = code->own_keys;
             own && own < code->own_keys + code->own_key_count; own++)
            add_own_key(own)->needs_choices |= (uint32_t)!own->needs << i;
    }
}

const ws_param_t *ws_coding_keys(void) {
    return keys;
}

size_t ws_coding_key_count(void) {
    return key_count;
}

uint32_t ws_coding_late_choices(size_t key) {
    uint32_t choices = 0;
    for (size_t i = 0; key < WS_CODING_SHARED_KEYS && ws_channel_codes[i]; i++)
        choices |= (ws_channel_codes[i]->late_keys >> key & 1) << i;
    return choices;
}

uint32_t ws_coding_late_values(size_t key) {
    enum { EARLIER_CODES = 5 };
    if (key == WS_CODING_CODE)
        return ~0U << EARLIER_CODES;
    return key == WS_CODING_DECODER
               ? ~(WS_DECODER_BIT(WS_DECODER_MIN_SUM) | WS_DECODER_BIT(WS_DECODER_SUM_PRODUCT))
               : 0;
}

size_t ws_coding_own_key(const char *name) {
    const int key = ws_param_find(keys, key_count, name);
    assert(key >= 0);
    return (size_t)key;
}

bool ws_coding_derive(ws_params_t *params, size_t key, size_t value, const char *why,
                      ws_error_t *error) {
    const ws_param_t *param = &keys[key];
    if (ws_params_is_set(params, key) && ws_coding_size(params, key) != value)
        return ws_fail_key(error, param->name, "%s cannot be %s; %s gives %zu", param->name,
                           ws_params_text(params, key), why, value);
    if ((double)value > param->max)
        return ws_fail(error, "%s gives %s = %zu, but that takes at most %.0f", why, param->name,
                       value, param->max);
    ws_params_set_integer(params, key, (int64_t)value);
    return true;
}

size_t ws_coding_symbol_bits(const ws_params_t *params) {
    const ws_constellation_t *own = ws_coding_own_constellation(params);
    return own ? ws_constellation_bits(own)
               : ws_named_constellation_bits(ws_coding_size(params, WS_CODING_MODULATION));
}
