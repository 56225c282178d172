// The step is a linear map over GF(2), so n steps equal the polynomial x^n, taken modulo the map's
// characteristic polynomial, evaluated at the map (Haramoto et al., 2008).
#include "seedtable/xoshiro.h"

#include "common/os/sync/lock.h"
#include "seedtable/lanes.h"

#include <assert.h>
#include <stddef.h>

enum { DEGREE = 256, WORDS = 4 };

typedef struct {
    uint64_t words[WORDS]; // lowest power first
} polynomial_t;

// Without its x^256 term.
static const polynomial_t CHARACTERISTIC = {
    {0x9d116f2bb0f0f001, 0x0280002bcefd1a5e, 0x04b4edcf26259f85, 0x0003c03c3f3ecb19}};

static polynomial_t power_of_two_jumps[DEGREE], lane_jumps[WS_XOSHIRO_LANES];
static ws_once_t jumps_once;

// All ones if the coefficient is 1.
static uint64_t coefficient_mask(const polynomial_t *p, unsigned power) {
    return -(p->words[power / 64] >> power % 64 & 1);
}

static polynomial_t multiply(const polynomial_t *p, const polynomial_t *by) {
    polynomial_t product = {{0}};
    for (unsigned power = DEGREE; power-- > 0;) {
        const uint64_t overflow = coefficient_mask(&product, DEGREE - 1);
        const uint64_t term = coefficient_mask(by, power);
        for (unsigned w = WORDS; w-- > 0;)
            product.words[w] = (product.words[w] << 1 | (w ? product.words[w - 1] >> 63 : 0)) ^
                               (CHARACTERISTIC.words[w] & overflow) ^ (p->words[w] & term);
    }
    return product;
}

static void compute_jumps(void) {
    power_of_two_jumps[0] = (polynomial_t){{2}};
    for (unsigned k = 1; k < DEGREE; k++)
        power_of_two_jumps[k] = multiply(&power_of_two_jumps[k - 1], &power_of_two_jumps[k - 1]);
    lane_jumps[0] = (polynomial_t){{1}};
    for (unsigned lane = 1; lane < WS_XOSHIRO_LANES; lane++)
        lane_jumps[lane] =
            multiply(&lane_jumps[lane - 1], &power_of_two_jumps[WS_XOSHIRO_LANE_SHIFT]);
}

static ws_xoshiro_t evaluate(const polynomial_t *jump, ws_xoshiro_t state) {
    uint64_t s0 = 0, s1 = 0, s2 = 0, s3 = 0;
    for (unsigned power = 0; power < DEGREE; power++) {
        const uint64_t term = coefficient_mask(jump, power);
        s0 ^= state.words[0] & term;
        s1 ^= state.words[1] & term;
        s2 ^= state.words[2] & term;
        s3 ^= state.words[3] & term;
        ws_xoshiro_next(&state);
    }
    return (ws_xoshiro_t){{s0, s1, s2, s3}};
}

void ws_xoshiro_jump(ws_xoshiro_t *state, uint64_t count, unsigned shift) {
    ws_once(&jumps_once, compute_jumps);
    for (; count; count &= count - 1) {
        const unsigned k = shift + (unsigned)__builtin_ctzll(count);
        assert(k < DEGREE);
        *state = evaluate(&power_of_two_jumps[k], *state);
    }
}

// All lanes are sums of the same 256 states, so the generator takes those steps only once.
void ws_xoshiro_lanes(ws_xoshiro_t state, ws_xoshiro_t lanes[WS_XOSHIRO_LANES]) {
    ws_once(&jumps_once, compute_jumps);
    ws_xoshiro_t states[DEGREE];
    for (unsigned power = 0; power < DEGREE; power++) {
        states[power] = state;
        ws_xoshiro_next(&state);
    }
    for (unsigned lane = 0; lane < WS_XOSHIRO_LANES; lane++) {
        ws_xoshiro_t sum = {{0}};
        for (size_t word = 0; word < WORDS; word++)
            for (uint64_t terms = lane_jumps[lane].words[word]; terms; terms &= terms - 1)
                for (size_t w = 0; w < WORDS; w++)
                    sum.words[w] ^= states[64 * word + (size_t)__builtin_ctzll(terms)].words[w];
        lanes[lane] = sum;
    }
}
