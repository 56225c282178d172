#include "waveform/ofdm/fft.h"

#include "common/memory.h"
#include "waveform/ofdm/fft_kernels.h"

#include <math.h>
#include <stdlib.h>

struct ws_fft {
    size_t size;
    ws_complex_t *twiddles;
    ws_fft_row_t *rows[2];
};

// Returns 0 if no radix divides the size. Two passes of 4 are quicker than one of 8 and one of 2.
static size_t radix_of(size_t size) {
    static const size_t RADICES[] = {8, 4, 2, 3, 5};
    for (size_t i = size == 16; i < WS_COUNT_OF(RADICES); i++)
        if (size % RADICES[i] == 0)
            return RADICES[i];
    return 0;
}

bool ws_fft_takes(size_t size) {
    for (size_t radix = 0; size > 1 && (radix = radix_of(size)) > 0;)
        size /= radix;
    return size == 1;
}

ws_fft_t *ws_fft_new(size_t size) {
    ws_fft_t *fft = ws_alloc(1, sizeof *fft);
    fft->size = size;
    fft->twiddles = ws_alloc(size, sizeof *fft->twiddles);
    for (size_t i = 0; i < size; i++)
        fft->twiddles[i] = ws_complex_of_turns(-(double)i / (double)size);
    for (size_t i = 0; i < 2; i++)
        fft->rows[i] = ws_alloc(size, sizeof(ws_fft_row_t));
    return fft;
}

void ws_fft_destroy(ws_fft_t *fft) {
    if (!fft)
        return;
    free(fft->twiddles);
    free(fft->rows[0]);
    free(fft->rows[1]);
    free(fft);
}

ws_fft_signals_t ws_fft_signals(ws_planes_t planes, size_t count, size_t first, size_t length) {
    ws_fft_signals_t signals = {.count = count, .first = first, .length = length};
    for (size_t i = 0; i < count; i++) {
        signals.re[i] = planes.re + i * planes.stride;
        signals.im[i] = planes.im + i * planes.stride;
    }
    return signals;
}

void ws_fft_run(ws_fft_t *fft, bool is_inverse, const ws_fft_signals_t *from,
                const ws_fft_signals_t *to) {
    const ws_fft_kernels_t *kernels = ws_fft_kernels();
    size_t side = 0;
    kernels->load(from, is_inverse, fft->size, fft->rows[side]);
    for (ws_fft_pass_t pass = {.size = fft->size, .stride = 1, .twiddles = fft->twiddles};
         pass.stride < fft->size; pass.stride *= pass.radix, side = !side) {
        pass.radix = radix_of(fft->size / pass.stride);
        kernels->pass(&pass, fft->rows[side], fft->rows[!side]);
    }
    kernels->store(fft->rows[side], fft->size, (float)(1 / sqrt((double)fft->size)), is_inverse,
                   to);
}
