#include "waveform/coding/osd_codec.h"

#include "common/memory.h"
#include "waveform/coding/harq_process.h"
#include "waveform/fec/osd/osd.h"

#include <stdlib.h>
#include <string.h>

// They tune the codes' own decoders.
static const char *const UNUSED_KEYS[] = {"iterations", "schedule", "list_size", "crc_attempts",
                                          "extrinsic_scale"};

typedef struct {
    ws_codec_t *inner;
    ws_harq_process_t *sender;
    ws_osd_t *osd;
} osd_state_t;

bool ws_osd_is_chosen(const ws_params_t *params) {
    return ws_coding_size(params, WS_CODING_DECODER) == WS_DECODER_OSD;
}

void ws_osd_drop_unused_keys(ws_params_t *params) {
    if (!ws_osd_is_chosen(params))
        return;
    for (size_t i = 0; i < WS_COUNT_OF(UNUSED_KEYS); i++) {
        const int key = ws_params_find(params, UNUSED_KEYS[i]);
        if (key >= 0)
            ws_params_unset(params, (size_t)key);
    }
}

// Low on a curve, the search leaves out all but a few of the flips.
static double decoding_ns(size_t info_bits, size_t coded_bits, size_t order) {
    double patterns = 1;
    for (size_t i = 0; i < WS_MIN(order, info_bits); i++)
        patterns *= (double)(info_bits - i) / (double)(i + 1) / 3;
    return (double)coded_bits * (15 + patterns / 64);
}

bool ws_osd_check(const ws_channel_code_t *code, ws_params_t *params, ws_code_traits_t *traits,
                  ws_error_t *error) {
    const size_t info_bits = ws_coding_size(params, WS_CODING_INFO_BITS);
    const size_t coded_bits = ws_coding_size(params, WS_CODING_CODED_BITS);
    if (WS_MAX(info_bits, coded_bits) > WS_MAX_OSD_BITS)
        return ws_fail_key(error, "decoder",
                           "decoder = osd takes codewords of up to %d bits, but code = %s has "
                           "info_bits = %zu and coded_bits = %zu here",
                           WS_MAX_OSD_BITS, code->name, info_bits, coded_bits);
    if (code->keys & WS_KEY_BIT(WS_CODING_REDUNDANCY_VERSIONS) &&
        ws_coding_size(params, WS_CODING_TRANSMISSIONS) > 1)
        return ws_fail_key(error, "transmissions",
                           "decoder = osd cannot combine the redundancy versions of code = %s; it "
                           "needs transmissions = 1",
                           code->name);
    ws_params_set_integer(params, WS_CODING_DECODER, WS_DECODER_OSD);
    ws_osd_drop_unused_keys(params);
    traits->decoding_ns =
        decoding_ns(info_bits, coded_bits, ws_coding_size(params, WS_CODING_OSD_ORDER));
    traits->burst_bits = 0;
    return true;
}

static void encode(void *state, const uint32_t *info, uint32_t *codeword) {
    const osd_state_t *self = state;
    memcpy(self->sender->payload, info, self->inner->framing.payload_bits * sizeof *info);
    ws_harq_start(self->sender, WS_ALL_FRAMES);
    ws_harq_send(self->sender, codeword);
}

static void decode(void *state, const ws_llr_row_t *llrs, uint32_t frames, size_t transmission,
                   ws_decoding_t *decoding) {
    (void)transmission;
    ws_osd_decode(((osd_state_t *)state)->osd, llrs, frames, decoding->bits);
}

static void watch(void *state, const atomic_bool *is_abandoned) {
    ws_osd_watch(((osd_state_t *)state)->osd, is_abandoned);
}

static void destroy(void *state) {
    osd_state_t *self = state;
    ws_osd_destroy(self->osd);
    ws_harq_destroy(self->sender);
    ws_codec_destroy(self->inner);
    free(self);
}

static const ws_channel_code_t OSD_CODE = {
    .name = "osd", .encode = encode, .decode = decode, .watch = watch, .destroy = destroy};

// Encodes each information bit alone, in all frames of a batch but the last, which stays zero. Its
// codeword is not zero if a CRC starts from ones or the encoder inverts an output.
static void find_generator(osd_state_t *self, ws_generator_t *generator) {
    enum { ZERO_FRAME = WS_BATCH - 1 };
    for (size_t first = 0; first < generator->info_bits; first += ZERO_FRAME) {
        const size_t count = WS_MIN(generator->info_bits - first, (size_t)ZERO_FRAME);
        uint32_t info[WS_MAX_OSD_BITS] = {0}, sent[WS_MAX_OSD_BITS];
        for (size_t frame = 0; frame < count; frame++)
            info[first + frame] = 1U << frame;
        encode(self, info, sent);
        for (size_t bit = 0; bit < generator->coded_bits; bit++) {
            const uint32_t offset = sent[bit] >> ZERO_FRAME;
            if (offset && first == 0)
                ws_osd_flip(&generator->offset, bit);
            for (size_t frame = 0; frame < count; frame++)
                if ((sent[bit] >> frame & 1) != offset)
                    ws_osd_flip(&generator->rows[first + frame], bit);
        }
    }
}

ws_codec_t *ws_osd_codec_new(ws_codec_t *inner, unsigned order) {
    const size_t info_bits = inner->framing.payload_bits, coded_bits = ws_codec_sent_bits(inner);
    osd_state_t *self = ws_alloc(1, sizeof *self);
    *self = (osd_state_t){.inner = inner, .sender = ws_harq_new(inner)};
    ws_generator_t *generator = ws_alloc(1, sizeof *generator);
    generator->info_bits = info_bits;
    generator->coded_bits = coded_bits;
    find_generator(self, generator);
    self->osd = ws_osd_new(generator, order);
    free(generator);
    return ws_codec_new(&OSD_CODE, self, info_bits, coded_bits);
}
