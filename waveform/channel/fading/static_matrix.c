#include "waveform/channel/fading/static_matrix.h"

#include "common/exact_math.h"
#include "common/memory.h"

#include <stdbool.h>

// The matrices of TS 38.101-4 Annex B.1 are Walsh functions of the port, times j in the second half
// of the ports. Their rows repeat if there are more receive antennas than ports.
static double walsh_half_turns(size_t ports, size_t port, size_t row) {
    double half_turns = 2 * port >= ports ? 0.5 : 0;
    for (size_t bit = ports / 2; bit > 0; bit /= 2, row /= 2)
        half_turns += (port & bit) && row % 2;
    return half_turns;
}

void ws_static_matrix(size_t tx_antennas, size_t rx_antennas, float *re, float *im) {
    const bool is_walsh = (tx_antennas == 2 || tx_antennas == 4 || tx_antennas == 8) &&
                          (rx_antennas < tx_antennas || rx_antennas % tx_antennas == 0);
    const double dft_size = (double)WS_MAX(tx_antennas, rx_antennas);
    for (size_t t = 0; t < tx_antennas; t++)
        for (size_t r = 0; r < rx_antennas; r++) {
            const double half_turns =
                is_walsh ? walsh_half_turns(tx_antennas, t, r) : (double)(2 * t * r) / dft_size;
            re[t * rx_antennas + r] = (float)ws_cos_pi(half_turns);
            im[t * rx_antennas + r] = (float)ws_sin_pi(half_turns);
        }
}
