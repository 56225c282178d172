#include "waveform/models/is95/frame.h"

#include "common/memory.h"
#include "waveform/fec/conv.h"

#include <stdlib.h>
#include <string.h>

const ws_is95_format_t ws_is95_formats[4] = {
    {.info_bits = 172, .crc = {12, 0xF13, 0xFFF}, .repeats = 1},
    {.info_bits = 80, .crc = {8, 0x9B, 0xFF}, .repeats = 2},
    {.info_bits = 40, .repeats = 4},
    {.info_bits = 16, .repeats = 8},
};

struct ws_is95_frame {
    float combined[WS_IS95_FRAME_SYMBOLS * WS_BATCH];
    ws_llr_row_t llrs[WS_IS95_FRAME_SYMBOLS];
    size_t code_symbol[WS_IS95_FRAME_SYMBOLS]; // that each position carries
    ws_is95_format_t format;
    ws_conv_t *conv;
};

size_t ws_is95_interleaver_source(size_t position) {
    size_t reversed = 0;
    for (size_t bit = 0; bit < 6; bit++)
        reversed |= (position / 6 >> bit & 1) << (5 - bit);
    return 64 * (position % 6) + reversed;
}

ws_is95_frame_t *ws_is95_frame_new(const ws_is95_format_t *format) {
    ws_is95_frame_t *frame = ws_alloc(1, sizeof *frame);
    const ws_conv_code_t code = ws_conv_code((const unsigned[]){0753, 0561}, 2);
    frame->format = *format;
    frame->conv = ws_conv_new(&code, format->info_bits + format->crc.bits);
    for (size_t position = 0; position < WS_IS95_FRAME_SYMBOLS; position++)
        frame->code_symbol[position] = ws_is95_interleaver_source(position) / format->repeats;
    return frame;
}

void ws_is95_frame_destroy(ws_is95_frame_t *frame) {
    if (frame)
        ws_conv_destroy(frame->conv);
    free(frame);
}

void ws_is95_frame_encode(ws_is95_frame_t *frame, uint32_t *bits,
                          uint32_t symbols[WS_IS95_FRAME_SYMBOLS]) {
    const ws_is95_format_t *format = &frame->format;
    uint32_t coded[WS_IS95_FRAME_SYMBOLS];
    ws_crc_compute(&format->crc, bits, format->info_bits, bits + format->info_bits);
    ws_conv_encode(frame->conv, bits, coded);
    for (size_t position = 0; position < WS_IS95_FRAME_SYMBOLS; position++)
        symbols[position] = coded[frame->code_symbol[position]];
}

uint32_t ws_is95_frame_decode(ws_is95_frame_t *frame, const float *llrs, uint32_t *bits) {
    const ws_is95_format_t *format = &frame->format;
    memset(frame->combined, 0, sizeof frame->combined);
    for (size_t position = 0; position < WS_IS95_FRAME_SYMBOLS; position++)
        for (size_t i = 0; i < WS_BATCH; i++)
            frame->combined[frame->code_symbol[position] * WS_BATCH + i] +=
                llrs[position * WS_BATCH + i];
    ws_batch_quantise(frame->combined, WS_IS95_FRAME_SYMBOLS / format->repeats, frame->llrs);
    ws_conv_decode(frame->conv, frame->llrs, bits);

    uint32_t check[32], failed = 0;
    ws_crc_compute(&format->crc, bits, format->info_bits, check);
    for (size_t i = 0; i < format->crc.bits; i++)
        failed |= check[i] ^ bits[format->info_bits + i];
    return failed;
}
