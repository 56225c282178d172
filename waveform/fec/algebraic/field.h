// The Galois field GF(2^m). Bit i of an element is its coefficient of x^i.
#pragma once

#include <stddef.h>
#include <stdint.h>

enum { WS_GF_MIN_BITS = 2, WS_GF_MAX_BITS = 16 };

// The tables are in view so that products can be inlined.
typedef struct {
    unsigned bits;       // m
    uint32_t polynomial; // with its top term
    uint32_t order;      // 2^m - 1, the number of elements other than 0
    // Of the primitive element alpha. The logarithm of 0 is 2 * order, and powers from there on are
    // 0, so any sum of two logarithms can be looked up.
    uint16_t *powers;
    uint32_t *logs;
} ws_gf_t;

// Returns the primitive polynomial that standards use most for this many bits.
uint32_t ws_gf_usual_polynomial(unsigned bits);

// Creates the field of a primitive polynomial. Its alpha is x^alpha_power, which must be primitive.
ws_gf_t *ws_gf_new(uint32_t polynomial, unsigned alpha_power);

// Frees the field. It takes NULL.
void ws_gf_destroy(ws_gf_t *field);

// Returns a * b.
static inline uint16_t ws_gf_multiply(const ws_gf_t *field, uint16_t a, uint16_t b) {
    return field->powers[field->logs[a] + field->logs[b]];
}

// Returns a + b modulo the order, for a sum below twice the order.
static inline uint32_t ws_gf_add_logs(const ws_gf_t *field, uint32_t a, uint32_t b) {
    return a + b >= field->order ? a + b - field->order : a + b;
}

// Multiplies a polynomial, lowest power first, by 1 + alpha^log * x. Read with the highest power
// first, that adds the root alpha^log. There must be room for one more coefficient.
void ws_gf_add_factor(const ws_gf_t *field, uint16_t *polynomial, size_t degree, uint32_t log);
