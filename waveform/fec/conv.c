#include "waveform/fec/conv.h"

#include "common/memory.h"
#include "waveform/fec/viterbi_kernels.h"

#include <stdlib.h>
#include <string.h>

struct ws_conv {
    ws_trellis_t trellis;
    uint32_t *padded;  // the information bits, with a tail's worth of zeros on each side
    uint32_t *outputs; // [generator][step]
};

ws_conv_t *ws_conv_new(const ws_conv_code_t *code, size_t info_bits) {
    ws_conv_t *conv = ws_alloc(1, sizeof *conv);
    ws_trellis_t *trellis = &conv->trellis;
    trellis->code = *code;
    trellis->memory = ws_conv_memory(code);
    trellis->steps = info_bits + trellis->memory;
    const size_t states = (size_t)1 << trellis->memory;
    for (unsigned shift_register = 0; shift_register < 2 * states; shift_register++)
        trellis->labels[shift_register] = (uint8_t)ws_conv_label(code, shift_register);
    trellis->decisions =
        ws_alloc(WS_MIN(trellis->steps, (size_t)WS_VITERBI_WINDOW) * states, WS_BATCH / 8);
    conv->padded = ws_alloc(trellis->steps + trellis->memory, sizeof(uint32_t));
    conv->outputs = ws_alloc(trellis->steps * code->outputs, sizeof(uint32_t));
    return conv;
}

void ws_conv_destroy(ws_conv_t *conv) {
    if (!conv)
        return;
    free(conv->trellis.decisions);
    free(conv->padded);
    free(conv->outputs);
    free(conv);
}

void ws_conv_encode(ws_conv_t *conv, const uint32_t *info, uint32_t *coded) {
    const ws_conv_code_t *code = &conv->trellis.code;
    const size_t steps = conv->trellis.steps, memory = conv->trellis.memory;
    memcpy(conv->padded + memory, info, (steps - memory) * sizeof(uint32_t));
    memset(conv->outputs, 0, steps * code->outputs * sizeof(uint32_t));
    for (unsigned i = 0; i < code->outputs; i++)
        for (unsigned taps = code->generators[i]; taps; taps &= taps - 1) {
            const uint32_t *delayed = conv->padded + __builtin_ctz(taps);
            for (size_t step = 0; step < steps; step++)
                conv->outputs[i * steps + step] ^= delayed[step];
        }
    for (size_t step = 0, t = 0; step < steps; step++, t = t + 1 < code->period ? t + 1 : 0)
        for (unsigned i = 0; i < code->outputs; i++)
            if (code->sent[t] >> i & 1)
                *coded++ = conv->outputs[i * steps + step];
}

void ws_conv_decode(ws_conv_t *conv, const ws_llr_row_t *llrs, uint32_t *info) {
    ws_viterbi_kernels()->decode(&conv->trellis, llrs, info);
}
