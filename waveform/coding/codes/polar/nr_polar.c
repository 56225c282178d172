// `code = nr-polar`: the coding of the control channels of 5G NR (3GPP TS 38.212).
#include "common/memory.h"
#include "waveform/coding/codes/polar/polar_codec.h"
#include "waveform/fec/polar/nr_code.h"

extern const ws_channel_code_t ws_nr_polar_channel_code;

enum { UPLINK, DOWNLINK };
enum { USUAL_CODED_BITS = 128, USUAL_LIST_SIZE = 8 };

// A terminal tries many candidates that hold no message, and each attempt on the CRC risks a false
// alarm. So it does not make more of them with a longer list.
enum { DOWNLINK_CRC_ATTEMPTS = 8 };

static const ws_param_t KEYS[] = {
    {WS_POLAR_LIST_SIZE_KEY},
    {WS_POLAR_CRC_ATTEMPTS_KEY},
    {.name = "direction",
     WS_CHOICES("uplink", "downlink"),
     .default_text = "uplink",
     .help = "uplink control information (UCI), or downlink (DCI, and PBCH's size)"},
    {.name = "rnti",
     .type = WS_PARAM_INTEGER,
     .max = UINT16_MAX,
     .default_text = "0",
     .help = "the identifier that scrambles the last 16 bits of the CRC",
     .needs = "direction",
     .needs_choices = 1 << DOWNLINK},
};

typedef struct {
    size_t blocks;
    ws_nr_polar_block_t block;
    ws_crc_t crc;
} layout_t;

static layout_t layout_of(const ws_params_t *params) {
    const bool is_downlink = ws_coding_size(params, ws_coding_own_key("direction")) == DOWNLINK;
    const size_t info_bits = ws_coding_size(params, WS_CODING_INFO_BITS);
    const size_t coded_bits = ws_coding_size(params, WS_CODING_CODED_BITS);
    const size_t blocks = ws_nr_polar_blocks(is_downlink, info_bits, coded_bits);
    const ws_crc_t crc = ws_nr_polar_crc(is_downlink, info_bits);
    const bool is_standard = ws_coding_size(params, WS_CODING_INTERLEAVER) == WS_INTERLEAVER_NR;
    return (layout_t){.blocks = blocks,
                      .block = {.is_downlink = is_downlink,
                                .message_bits = WS_DIVIDE_UP(info_bits, blocks) + crc.bits,
                                .sent_bits = coded_bits / blocks,
                                .interleaves_sent_bits = is_standard && !is_downlink},
                      .crc = crc};
}

static bool check_payload(const ws_params_t *params, bool is_downlink, ws_error_t *error) {
    const size_t info_bits = ws_coding_size(params, WS_CODING_INFO_BITS);
    const size_t most =
        is_downlink ? WS_NR_POLAR_MAX_DOWNLINK_PAYLOAD_BITS : WS_NR_POLAR_MAX_UPLINK_PAYLOAD_BITS;
    if (info_bits >= WS_NR_POLAR_MIN_PAYLOAD_BITS && info_bits <= most)
        return true;
    return ws_fail_key(error, "info_bits",
                       "info_bits cannot be %zu; the %s of nr-polar takes %d to %zu. %s", info_bits,
                       is_downlink ? "downlink" : "uplink", WS_NR_POLAR_MIN_PAYLOAD_BITS, most,
                       info_bits > most ? "code = polar takes more"
                       : is_downlink    ? "The standard pads a shorter payload to 12 bits"
                                        : "The standard has block codes for a shorter payload");
}

static bool check(ws_params_t *params, ws_code_traits_t *traits, ws_error_t *error) {
    if (!ws_polar_resolve_sizes(params, USUAL_CODED_BITS, error))
        return false;
    const layout_t layout = layout_of(params);
    const ws_nr_polar_block_t *block = &layout.block;
    if (!check_payload(params, block->is_downlink, error))
        return false;
    const size_t least = block->message_bits + ws_nr_polar_parity_bits(block);
    if (block->sent_bits < least || block->sent_bits > WS_NR_POLAR_MAX_SENT_BITS)
        return ws_fail_key(
            error, "coded_bits",
            "coded_bits cannot be %s; with info_bits = %s and its check bits, nr-polar takes at %s "
            "%zu",
            ws_params_text(params, WS_CODING_CODED_BITS),
            ws_params_text(params, WS_CODING_INFO_BITS),
            block->sent_bits < least ? "least" : "most",
            block->sent_bits < least ? layout.blocks * least
                                     : layout.blocks * (WS_NR_POLAR_MAX_SENT_BITS + 1) - 1);
    // The downlink has no interleaver of coded bits to leave out.
    if (block->is_downlink && ws_coding_size(params, WS_CODING_INTERLEAVER) == WS_INTERLEAVER_NONE)
        ws_params_mark_redundant(params, WS_CODING_INTERLEAVER);
    ws_polar_resolve_list(params, USUAL_LIST_SIZE,
                          block->is_downlink ? DOWNLINK_CRC_ATTEMPTS : WS_POLAR_MAX_LIST_SIZE);
    traits->decoding_ns = (double)layout.blocks *
                          ws_polar_decoding_ns(params, ws_nr_polar_length(block), layout.crc.bits);
    return true;
}

// An odd payload gets a zero before it (clause 5.2.1), and an odd number of coded bits ends with a
// zero (clause 6.3.1.5).
static void segment(ws_codec_t *codec, size_t info_bits, size_t coded_bits) {
    ws_codec_segment(codec, 2);
    codec->leading_zeros = ws_alloc(2, sizeof *codec->leading_zeros);
    codec->leading_zeros[0] = codec->framing.payload_bits - info_bits;
    codec->framing.payload_bits = info_bits;
    if (coded_bits % 2 == 0)
        return;
    codec->orders[0] = ws_resize(codec->orders[0], coded_bits, sizeof(uint32_t));
    codec->orders[0][coded_bits - 1] = (uint32_t)codec->codeword_bits - 1;
    codec->block_starts[2] = coded_bits;
}

static ws_codec_t *create(const ws_params_t *params, ws_error_t *error) {
    (void)error;
    const layout_t layout = layout_of(params);
    const size_t coded_bits = ws_coding_size(params, WS_CODING_CODED_BITS);
    ws_polar_code_t *code = ws_nr_polar_code_new(&layout.block);
    code->crc = layout.crc;
    code->crc_mask = (uint32_t)ws_coding_size(params, ws_coding_own_key("rnti"));
    ws_codec_t *codec =
        ws_polar_codec_new(&ws_nr_polar_channel_code, code, coded_bits % layout.blocks, params);
    if (layout.blocks > 1)
        segment(codec, ws_coding_size(params, WS_CODING_INFO_BITS), coded_bits);
    return codec;
}

const ws_channel_code_t ws_nr_polar_channel_code = {
    .name = "nr-polar",
    .keys = WS_KEY_BIT(WS_CODING_RATE),
    .without_keys = WS_KEY_BIT(WS_CODING_CODE_BLOCKS),
    .own_keys = KEYS,
    .own_key_count = WS_COUNT_OF(KEYS),
    .own_interleaver = WS_INTERLEAVER_NR,
    .check = check,
    .create = create,
    WS_POLAR_CODEC_FUNCTIONS,
};
