// A plain list decoder of polar codes: one frame, one bit at a time, in floating point. Also
// what its comparisons with the product need.
#pragma once

#include "common/memory.h"
#include "waveform/fec/polar/decoder.h"
#include "waveform/fec/polar/encoder.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    double metric;
    float *llrs;     // those of the present node of size n start at n
    uint8_t *sums;   // the codewords of the nodes that have ended
    uint8_t *inputs; // follow the sums
} path_t;

typedef struct {
    double metric;
    size_t path;
    uint8_t bit;
} branch_t;

typedef struct {
    const ws_polar_code_t *code;
    ws_polar_options_t options;
    path_t paths[WS_POLAR_MAX_LIST_SIZE];
    size_t count;
} model_t;

// Returns the frames in which two batches differ.
static inline uint32_t polar_differing_frames(const uint32_t *a, const uint32_t *b, size_t bits) {
    uint32_t frames = 0;
    for (size_t i = 0; i < bits; i++)
        frames |= a[i] ^ b[i];
    return frames;
}

static float check_node(float a, float b, bool is_exact) {
    float size = fminf(fabsf(a), fabsf(b));
    if (is_exact)
        size += log1pf(expf(-fabsf(a) - fabsf(b))) - log1pf(expf(-fabsf(fabsf(a) - fabsf(b))));
    return (a < 0) != (b < 0) ? -size : size;
}

static float input_llr(const model_t *model, const path_t *path, size_t input) {
    float *llrs = path->llrs;
    size_t size = input ? input & -input : model->code->length;
    for (size_t i = 0; input && i < size; i++)
        llrs[size + i] =
            llrs[3 * size + i] + llrs[2 * size + i] * (path->sums[input - size + i] ? -1.0F : 1.0F);
    for (size /= 2; size > 0; size /= 2)
        for (size_t i = 0; i < size; i++)
            llrs[size + i] =
                check_node(llrs[2 * size + i], llrs[3 * size + i], model->options.is_exact);
    return llrs[1];
}

static void take_branch(path_t *path, size_t input, const branch_t *branch) {
    path->metric = branch->metric;
    path->inputs[input] = path->sums[input] = branch->bit;
    for (size_t half = 1; input & half; half *= 2)
        for (size_t i = input + 1 - half; i <= input; i++)
            path->sums[i - half] ^= path->sums[i];
}

// Returns how many branches there are, which it sorts from the best on.
static size_t list_branches(const model_t *model, size_t input, branch_t *branches) {
    const uint8_t *roles = model->code->roles;
    size_t count = 0;
    for (size_t p = 0; p < model->count; p++) {
        const path_t *path = &model->paths[p];
        const double llr = input_llr(model, path, input);
        uint8_t known = 0;
        for (size_t i = input % 5; roles[input] == WS_POLAR_PARITY && i < input; i += 5)
            known ^= roles[i] == WS_POLAR_MESSAGE && path->inputs[i];
        for (uint8_t bit = 0; bit < 2; bit++) {
            if (roles[input] != WS_POLAR_MESSAGE && bit != known)
                continue;
            const double metric = path->metric + fmax(bit ? llr : -llr, 0) +
                                  (model->options.is_exact ? log1p(exp(-fabs(llr))) : 0);
            size_t at = count++;
            for (; at > 0 && branches[at - 1].metric > metric; at--)
                branches[at] = branches[at - 1];
            branches[at] = (branch_t){metric, p, bit};
        }
    }
    return count;
}

static void decide_input(model_t *model, size_t input) {
    const size_t length = model->code->length;
    branch_t branches[2 * WS_POLAR_MAX_LIST_SIZE];
    const size_t offered = list_branches(model, input, branches);
    model->count = WS_MIN(offered, model->options.list_size);
    // The first branch of a path stays in its place if it can, and the others move to free ones.
    const branch_t *in_place[WS_POLAR_MAX_LIST_SIZE] = {0};
    for (size_t i = model->count; i-- > 0;)
        in_place[branches[i].path] = &branches[i];
    for (size_t i = 0, place = 0; i < model->count; i++) {
        if (in_place[branches[i].path] == &branches[i])
            continue;
        while (in_place[place])
            place++;
        const path_t *from = &model->paths[branches[i].path], *to = &model->paths[place];
        memcpy(to->llrs, from->llrs, length * sizeof *to->llrs);
        memcpy(to->sums, from->sums, 2 * length);
        in_place[place] = &branches[i];
    }
    for (size_t p = 0; p < model->count; p++)
        if (in_place[p])
            take_branch(&model->paths[p], input, in_place[p]);
}

static void put_out_best(const model_t *model, unsigned frame, uint32_t *messages) {
    const ws_polar_code_t *code = model->code;
    const size_t info_bits = code->message_bits - code->crc.bits;
    uint32_t *of_paths = ws_alloc(code->message_bits, sizeof *of_paths), check[WS_MAX_CRC_BITS];
    for (size_t p = 0; p < model->count; p++) {
        const uint8_t *bits = code->is_systematic ? model->paths[p].sums : model->paths[p].inputs;
        for (size_t i = 0; i < code->message_bits; i++)
            of_paths[i] |= (uint32_t)bits[code->message_positions[i]] << p;
    }
    ws_polar_mask_crc(code, NULL, of_paths);
    ws_crc_compute(&code->crc, of_paths, info_bits, check);
    const uint32_t failing = polar_differing_frames(check, of_paths + info_bits, code->crc.bits);
    size_t best = 0;
    for (size_t p = 1; p < model->count; p++)
        if (model->paths[p].metric + 1e9 * (failing >> p & 1) <
            model->paths[best].metric + 1e9 * (failing >> best & 1))
            best = p;
    for (size_t i = 0; i < code->message_bits; i++)
        messages[i] |= (of_paths[i] >> best & 1) << frame;
    free(of_paths);
}

// Decodes each frame of a batch by the plain decoder, always with the whole list. It takes a row of
// LLRs for each bit of the mother code.
static inline void polar_model_decode_batch(const ws_polar_code_t *code, ws_polar_options_t options,
                                            const float *llrs, uint32_t *messages) {
    const size_t length = code->length;
    model_t model = {.code = code, .options = options};
    float *soft = ws_alloc(2 * length * options.list_size, sizeof *soft);
    uint8_t *hard = ws_alloc(2 * length * options.list_size, sizeof *hard);
    memset(messages, 0, code->message_bits * sizeof *messages);
    for (unsigned frame = 0; frame < WS_BATCH; frame++) {
        for (size_t p = 0; p < options.list_size; p++) {
            model.paths[p] = (path_t){0, soft + 2 * length * p, hard + 2 * length * p,
                                      hard + 2 * length * p + length};
            for (size_t i = 0; i < length; i++)
                model.paths[p].llrs[length + i] =
                    code->roles[i] == WS_POLAR_SHORTENED ? 1e20F : llrs[i * WS_BATCH + frame];
        }
        model.count = 1;
        for (size_t input = 0; input < length; input++)
            decide_input(&model, input);
        put_out_best(&model, frame, messages);
    }
    free(soft);
    free(hard);
}

// Draws a batch of messages with their CRC, and writes their codewords.
static inline void polar_draw_batch(const ws_polar_code_t *code, ws_stream_t *stream,
                                    uint32_t *messages, uint32_t *codewords) {
    const size_t info_bits = code->message_bits - code->crc.bits;
    ws_stream_words(stream, messages, info_bits);
    ws_crc_compute(&code->crc, messages, info_bits, messages + info_bits);
    ws_polar_encoder_t *encoder = ws_polar_encoder_new(code);
    ws_polar_encode(encoder, messages, codewords);
    ws_polar_encoder_destroy(encoder);
}

// Decodes these frames of a batch with a new decoder of the product.
static inline void polar_decode_batch(const ws_polar_code_t *code, ws_polar_options_t options,
                                      const ws_llr_row_t *llrs, uint32_t frames,
                                      uint32_t *messages) {
    ws_polar_decoder_t *decoder = ws_polar_decoder_new(code, options);
    ws_decoding_t decoding = {.bits = messages};
    ws_polar_decoder_submit(decoder, llrs, frames, &decoding);
    ws_polar_decoder_finish(decoder, &decoding);
    ws_polar_decoder_destroy(decoder);
}
