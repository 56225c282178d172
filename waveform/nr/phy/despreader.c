#include "waveform/nr/phy/despreader.h"

#include "common/memory.h"
#include "waveform/ofdm/fft.h"

#include <stdlib.h>

struct ws_despreader {
    size_t subcarriers;
    ws_fft_t *dft;
};

ws_despreader_t *ws_despreader_new(size_t subcarriers) {
    ws_despreader_t *despreader = ws_alloc(1, sizeof *despreader);
    *despreader = (ws_despreader_t){subcarriers, ws_fft_new(subcarriers)};
    return despreader;
}

void ws_despreader_destroy(ws_despreader_t *despreader) {
    if (despreader)
        ws_fft_destroy(despreader->dft);
    free(despreader);
}

// Each subcarrier gets its MMSE bias back, which keeps the noise of a faded one small. Every
// modulation symbol then has the mean of those biases and of the squared errors.
static void weigh(size_t subcarriers, float *restrict re, float *restrict im,
                  float *restrict sinr) {
    float gains[4] = {0}, errors[4] = {0};
    for (size_t first = 0; first < subcarriers; first += 4)
        for (size_t i = 0; i < 4; i++) {
            const float error = 1 / (1 + sinr[first + i]);
            sinr[first + i] *= error;
            gains[i] += sinr[first + i];
            errors[i] += error;
        }
    const float gain = (gains[0] + gains[1]) + (gains[2] + gains[3]);
    const float error = (errors[0] + errors[1]) + (errors[2] + errors[3]);
    const float unbias = (float)subcarriers / gain;
    for (size_t k = 0; k < subcarriers; k++) {
        re[k] *= sinr[k] * unbias;
        im[k] *= sinr[k] * unbias;
        sinr[k] = gain / error;
    }
}

void ws_despreader_run(ws_despreader_t *despreader, uint16_t plane_set, ws_planes_t symbols,
                       ws_planes_t sinr) {
    ws_fft_signals_t signals = {.length = despreader->subcarriers};
    for (unsigned left = plane_set; left; left &= left - 1) {
        const size_t plane = (size_t)__builtin_ctz(left);
        const ws_planes_t values = ws_planes_from(symbols, plane);
        weigh(despreader->subcarriers, values.re, values.im, ws_planes_from(sinr, plane).re);
        signals.re[signals.count] = values.re;
        signals.im[signals.count++] = values.im;
    }
    ws_fft_run(despreader->dft, true, &signals, &signals);
}
