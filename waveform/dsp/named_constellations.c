// The built-in constellations. To add one, write the function of its points and add a line to
// CONSTELLATIONS; the key `modulation` then takes its name.
#include "waveform/dsp/named_constellations.h"

#include "common/exact_math.h"
#include "waveform/dsp/pam.h"

#include <math.h>
#include <stdlib.h>

// Each function gives the point of one label, at any scale.

static double sign_of(uint32_t label, size_t bit) {
    return label >> bit & 1 ? -1 : 1;
}

static ws_constellation_point_t bpsk(size_t bits, const ws_rings_t *rings, uint32_t label) {
    (void)bits, (void)rings;
    return (ws_constellation_point_t){sign_of(label, 0), 0, label};
}

// TS 38.211 clause 5.1: even bits choose the level of I and odd bits that of Q, the sign first.
static ws_constellation_point_t square_qam(size_t bits, const ws_rings_t *rings, uint32_t label) {
    (void)rings;
    double levels[2] = {0, 0};
    for (size_t bit = bits; bit-- > 0;)
        levels[bit % 2] = sign_of(label, bit) * ((1 << (bits - 1 - bit) / 2) - levels[bit % 2]);
    return (ws_constellation_point_t){levels[0], levels[1], label};
}

// At odd multiples of 22.5 degrees. The bits are the signs of I and Q, then whether Q is the
// larger.
static ws_constellation_point_t psk8(size_t bits, const ws_rings_t *rings, uint32_t label) {
    (void)bits, (void)rings;
    const double larger = 1 + M_SQRT2;
    return (ws_constellation_point_t){sign_of(label, 0) * (label & 4 ? 1 : larger),
                                      sign_of(label, 1) * (label & 4 ? larger : 1), label};
}

typedef struct {
    uint8_t ring; // from the inside
    double degrees;
} apsk_point_t;

// EN 302 307-1 clauses 5.4.3 and 5.4.4, in the order of the standard's labels.
static const apsk_point_t APSK_16[] = {
    {1, 45}, {1, -45}, {1, 135}, {1, -135}, {1, 15}, {1, -15}, {1, 165}, {1, -165},
    {1, 75}, {1, -75}, {1, 105}, {1, -105}, {0, 45}, {0, -45}, {0, 135}, {0, -135}};
static const apsk_point_t APSK_32[] = {
    {1, 45},   {1, 75},   {1, -45},   {1, -75},   {1, 135},   {1, 105},   {1, -135},   {1, -105},
    {2, 22.5}, {2, 67.5}, {2, -45},   {2, -90},   {2, 135},   {2, 90},    {2, -157.5}, {2, -112.5},
    {1, 15},   {0, 45},   {1, -15},   {0, -45},   {1, 165},   {0, 135},   {1, -165},   {0, -135},
    {2, 0},    {2, 45},   {2, -22.5}, {2, -67.5}, {2, 157.5}, {2, 112.5}, {2, 180},    {2, -135}};

static ws_constellation_point_t apsk(size_t bits, const ws_rings_t *rings, uint32_t label) {
    const apsk_point_t point = (bits == 4 ? APSK_16 : APSK_32)[ws_label_of_number(label, bits)];
    const double radius = point.ring == 0 ? 1 : rings->ratios[point.ring - 1];
    const double half_turns = point.degrees / 180;
    return (ws_constellation_point_t){radius * ws_cos_pi(half_turns),
                                      radius * ws_sin_pi(half_turns), label};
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
    X("16apsk", 4, apsk) \
    X("32apsk", 5, apsk) \
    X("4096qam", 12, square_qam) \
    /* a new constellation goes above this line */
// clang-format on

#define NAME(name, bits, point) name,
const char *const ws_constellation_names[] = {CONSTELLATIONS(NAME) NULL};

#define ENTRY(name, bits, point) {bits, point},
static const struct {
    size_t bits;
    ws_constellation_point_t (*point)(size_t bits, const ws_rings_t *rings, uint32_t label);
} NAMED[] = {CONSTELLATIONS(ENTRY)};

size_t ws_named_constellation_bits(size_t position) {
    return NAMED[position].bits;
}

ws_rings_t ws_named_constellation_rings(size_t position) {
    return position == WS_16APSK   ? (ws_rings_t){1, {2.85}}
           : position == WS_32APSK ? (ws_rings_t){2, {2.84, 5.27}}
                                   : (ws_rings_t){0};
}

ws_constellation_t *ws_named_constellation_with_rings(size_t position, const ws_rings_t *rings) {
    const size_t count = (size_t)1 << NAMED[position].bits;
    ws_constellation_point_t *points = ws_alloc(count, sizeof *points);
    for (uint32_t label = 0; label < count; label++)
        points[label] = NAMED[position].point(NAMED[position].bits, rings, label);
    ws_error_t error;
    ws_constellation_t *constellation = ws_constellation_new_with_pam(points, count, &error);
    free(points);
    return constellation;
}

ws_constellation_t *ws_named_constellation(size_t position) {
    const ws_rings_t rings = ws_named_constellation_rings(position);
    return ws_named_constellation_with_rings(position, &rings);
}
