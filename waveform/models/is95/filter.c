#include "waveform/models/is95/filter.h"

#include "common/exact_math.h"

#include <math.h>

enum { STANDARD_OVERSAMPLE = 4, STANDARD_TAPS = 48 };

// h(0) to h(23) of the standard; h(k) = h(47 - k).
static const double STANDARD_HALF[STANDARD_TAPS / 2] = {
    -0.025288315, -0.034167931, -0.035752323, -0.016733702, 0.021602514,  0.064938487,
    0.091002137,  0.081894974,  0.037071157,  -0.021998074, -0.060716277, -0.051178658,
    0.007874526,  0.084368728,  0.126869306,  0.094528345,  -0.012839661, -0.143477028,
    -0.211829088, -0.140513128, 0.094601918,  0.441387140,  0.785875640,  1.000000000,
};

// `position` counts the standard's taps.
static double interpolate(double position) {
    double sum = 0;
    for (int k = 0; k < STANDARD_TAPS; k++) {
        const double offset = position - k;
        sum += STANDARD_HALF[k < STANDARD_TAPS / 2 ? k : STANDARD_TAPS - 1 - k] *
               (offset == 0 ? 1 : ws_sin_pi(offset) / (WS_PI * offset));
    }
    return sum;
}

void ws_is95_filter(size_t oversample, float *taps) {
    const size_t count = WS_IS95_FILTER_CHIPS * oversample;
    double half[WS_IS95_MAX_TAPS / 2], energy = 0;
    for (size_t k = 0; k < count / 2; k++) {
        half[k] = interpolate(((double)k + 0.5) * STANDARD_OVERSAMPLE / (double)oversample - 0.5);
        energy += 2 * half[k] * half[k];
    }
    for (size_t k = 0; k < count / 2; k++)
        taps[k] = taps[count - 1 - k] = (float)(half[k] / sqrt(energy));
}
