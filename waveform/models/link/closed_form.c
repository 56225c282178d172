#include "waveform/models/link/closed_form.h"

#include "waveform/limits/rician.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

// The integrands are smooth, so these few give four digits or more.
enum { NODES = 256 };

// Craig's integral from 0 to `angle`, for a boundary whose squared distance over N0 is `snr`. Up to
// pi/2 it is the chance of crossing the boundary.
static double craig(double snr, double angle, double k_factor) {
    double sum = 0;
    for (int node = 0; node < NODES; node++)
        sum +=
            ws_rician_mean_exponential(snr / pow(sin(angle * (node + 0.5) / NODES), 2), k_factor);
    return sum * angle / NODES / M_PI;
}

static int gray_distance(int a, int b) {
    return __builtin_popcount((unsigned)(a ^ a >> 1 ^ b ^ b >> 1));
}

// Twice the chance that the phase errs by more than `sixteenths` of a turn to one side.
static double psk_beyond(double esn0, int sixteenths, double k_factor) {
    const double angle = M_PI * sixteenths / 8;
    return craig(esn0 * pow(sin(angle), 2), M_PI - angle, k_factor);
}

// Half the distance between the levels of an arm, squared, over N0.
static double level_snr(int bits_per_symbol, double esn0) {
    return bits_per_symbol == 1 ? esn0 : 1.5 * esn0 / ((1 << bits_per_symbol) - 1);
}

double ws_uncoded_ber(int bits_per_symbol, double ebn0_db, double k_factor) {
    const double esn0 = bits_per_symbol * pow(10, ebn0_db / 10);
    // Points 1, 2, 3 and 4 steps around the circle differ in 1, 2, 2 (on average) and 2 bits.
    if (bits_per_symbol == 3)
        return (psk_beyond(esn0, 1, k_factor) + psk_beyond(esn0, 3, k_factor)) / 3;
    const int arm_bits = (bits_per_symbol + 1) / 2, levels = 1 << arm_bits;
    double wrong_bits = 0;
    for (int away = 1; away < levels; away++) {
        const double crossing =
            craig(pow(2 * away - 1, 2) * level_snr(bits_per_symbol, esn0), M_PI_2, k_factor);
        for (int sent = 0; sent + away < levels; sent++)
            wrong_bits += 2 * crossing *
                          (gray_distance(sent, sent + away) - gray_distance(sent, sent + away - 1));
    }
    return wrong_bits / levels / arm_bits;
}

double ws_uncoded_ser(int bits_per_symbol, double ebn0_db, double k_factor) {
    const double esn0 = bits_per_symbol * pow(10, ebn0_db / 10);
    if (bits_per_symbol == 1)
        return ws_uncoded_ber(1, ebn0_db, k_factor);
    if (bits_per_symbol == 3)
        return psk_beyond(esn0, 1, k_factor);
    const double inner = 1 - 1.0 / (1 << bits_per_symbol / 2);
    const double snr = level_snr(bits_per_symbol, esn0);
    return 4 * inner * (craig(snr, M_PI_2, k_factor) - inner * craig(snr, M_PI_4, k_factor));
}
