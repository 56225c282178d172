// Other programs' work, on one core. Both give NaN if the peer is not installed.
#pragma once

#include <stdint.h>

// `program` may be NULL. `options` choose the job.
double aff3ct_bits_per_s(const char *program, const char *options, int seconds);

// Runs libfec's K=9 Viterbi decoder on frames of 184 bits, and returns the bits.
double libfec_bits(uint64_t frames);
