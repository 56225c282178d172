// The built-in constellations. To add one, write the function of its points and add a line to
// CONSTELLATIONS; the key `modulation` then takes its name.
#include "waveform/dsp/constellation.h"

#include <math.h>
#include <stdlib.h>

// Each function gives the point of one label, at any scale.

static double sign_of(uint32_t label, size_t bit) {
    return label >> bit & 1 ? -1 : 1;
}

static ws_constellation_point_t bpsk(size_t bits, uint32_t label) {
    (void)bits;
    return (ws_constellation_point_t){sign_of(label, 0), 0, label};
}

// TS 38.211 clause 5.1: even bits choose the level of I and odd bits that of Q, the sign first.
static ws_constellation_point_t square_qam(size_t bits, uint32_t label) {
    double levels[2] = {0, 0};
    for (size_t bit = bits; bit-- > 0;)
        levels[bit % 2] = sign_of(label, bit) * ((1 << (bits - 1 - bit) / 2) - levels[bit % 2]);
    return (ws_constellation_point_t){levels[0], levels[1], label};
}

// At odd multiples of 22.5 degrees. The bits are the signs of I and Q, then whether Q is the
// larger.
static ws_constellation_point_t psk8(size_t bits, uint32_t label) {
    (void)bits;
    const double larger = 1 + M_SQRT2;
    return (ws_constellation_point_t){sign_of(label, 0) * (label & 4 ? 1 : larger),
                                      sign_of(label, 1) * (label & 4 ? larger : 1), label};
}

// clang-format off
#define CONSTELLATIONS(X) \
    X("bpsk", 1, bpsk) \
    X("qpsk", 2, square_qam) \
    X("8psk", 3, psk8) \
    X("16qam", 4, square_qam) \
    X("64qam", 6, square_qam) \
    X("256qam", 8, square_qam) \
    X("1024qam", 10, square_qam) \
    /* a new constellation goes above this line */
// clang-format on

#define NAME(name, bits, point) name,
const char *const ws_constellation_names[] = {CONSTELLATIONS(NAME) NULL};

#define ENTRY(name, bits, point) {bits, point},
static const struct {
    size_t bits;
    ws_constellation_point_t (*point)(size_t bits, uint32_t label);
} NAMED[] = {CONSTELLATIONS(ENTRY)};

size_t ws_named_constellation_bits(size_t position) {
    return NAMED[position].bits;
}

ws_constellation_t *ws_named_constellation(size_t position) {
    const size_t count = (size_t)1 << NAMED[position].bits;
    ws_constellation_point_t *points = ws_alloc(count, sizeof *points);
    for (uint32_t label = 0; label < count; label++)
        points[label] = NAMED[position].point(NAMED[position].bits, label);
    ws_error_t error;
    ws_constellation_t *constellation = ws_constellation_new(points, count, &error);
    free(points);
    return constellation;
}
