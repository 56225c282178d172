// The speed of other programs, in information bits a second; NaN if the peer is not there.
#pragma once

// `options` describe the job. The run ends by itself after `seconds`.
double aff3ct_bits_per_s(const char *program, const char *options, int seconds);

// libfec's K=9 decoder alone, on frames of 184 bits.
double libfec_bits_per_s(int seconds);
