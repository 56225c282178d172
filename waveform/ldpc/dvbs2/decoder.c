#include "waveform/ldpc/dvbs2/decoder.h"

#include "common/memory.h"
#include "waveform/ldpc/dvbs2/decoder_kernels.h"

#include <stdlib.h>
#include <string.h>

enum { PLANES = WS_BATCH / 8, TRAPPED_ITERATIONS = 6 };

struct ws_dvbs2_decoder {
    ws_dvbs2_frame_t frame;
    const ws_dvbs2_layers_t *code;
    uint16_t max_iterations;
    const atomic_bool *is_abandoned;
    int8_t *soft_bits;
    // Plane p has a byte for each information bit, with the decisions of frames 8p to 8p + 7.
    uint8_t *planes;
    size_t plane_bytes;
};

ws_dvbs2_decoder_t *ws_dvbs2_decoder_new(const ws_dvbs2_layers_t *code, uint16_t max_iterations) {
    ws_dvbs2_decoder_t *self = ws_alloc(1, sizeof *self);
    self->frame.messages = ws_alloc(code->diagonal_count, WS_DVBS2_GROUP_BYTES);
    self->code = code;
    self->max_iterations = max_iterations;
    self->soft_bits = ws_alloc(WS_BATCH, WS_DVBS2_FRAME_BYTES);
    self->plane_bytes = code->info_groups * WS_DVBS2_GROUP_BITS + WS_CACHE_LINE_BYTES;
    self->planes = ws_alloc(PLANES, self->plane_bytes);
    return self;
}

void ws_dvbs2_decoder_destroy(ws_dvbs2_decoder_t *decoder) {
    if (!decoder)
        return;
    free(decoder->frame.messages);
    free(decoder->soft_bits);
    free(decoder->planes);
    free(decoder);
}

void ws_dvbs2_decoder_watch(ws_dvbs2_decoder_t *decoder, const atomic_bool *is_abandoned) {
    decoder->is_abandoned = is_abandoned;
}

// Returns how many iterations the frame took.
static uint16_t decode_frame(ws_dvbs2_decoder_t *self, size_t frame) {
    const ws_dvbs2_kernels_t *kernels = ws_dvbs2_kernels();
    kernels->load(self->code, self->soft_bits + frame * WS_DVBS2_FRAME_BYTES, &self->frame);
    uint16_t iterations = 0, saturated_iterations = 0;
    while (!(self->is_abandoned && *self->is_abandoned)) {
        kernels->iterate(self->code, &self->frame);
        if (++iterations == self->max_iterations || kernels->is_codeword(self->code, &self->frame))
            break;
        // Saturated messages cannot outgrow those of a few wrong bits that support each other. So
        // a frame that stays saturated is given twice the range, as in ldpc/decoder.c.
        if (!self->frame.is_halved && kernels->is_saturated(self->code, &self->frame) &&
            ++saturated_iterations == TRAPPED_ITERATIONS)
            kernels->halve(self->code, &self->frame);
    }
    kernels->decide(self->code, &self->frame, (uint8_t)(1U << frame % 8),
                    self->planes + frame / 8 * self->plane_bytes);
    return iterations;
}

static void join_planes(const uint8_t *restrict planes, size_t plane_bytes, size_t count,
                        uint32_t *restrict bits) {
    for (size_t i = 0; i < count; i++) {
        uint32_t word = 0;
        for (size_t plane = 0; plane < PLANES; plane++)
            word |= (uint32_t)planes[plane * plane_bytes + i] << 8 * plane;
        bits[i] = word;
    }
}

void ws_dvbs2_decode(ws_dvbs2_decoder_t *decoder, const ws_llr_row_t *llrs, uint32_t frames,
                     ws_decoding_t *decoding) {
    memset(decoder->planes, 0, PLANES * decoder->plane_bytes);
    if (frames)
        ws_dvbs2_kernels()->separate(decoder->code, llrs, decoder->soft_bits);
    for (; frames; frames &= frames - 1) {
        const size_t frame = (size_t)__builtin_ctz(frames);
        decoding->iterations[frame] = decode_frame(decoder, frame);
    }
    join_planes(decoder->planes, decoder->plane_bytes,
                decoder->code->info_groups * WS_DVBS2_GROUP_BITS, decoding->bits);
}
