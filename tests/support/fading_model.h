// The model `toy_fading`: a cheap link with HARQ, whose blocks are like those of a slowly fading
// one. A block has `block_frames` slots and one gain, the mean of `diversity` exponential numbers.
// A frame gets through once the SNRs of its transmissions add up to about 0 dB. With `test`, 70 %
// of the peak are required at an SNR.
#pragma once

#include "waveform/model.h"

extern const ws_model_t fading_model;

// Returns a figure's value over so many blocks of a seed that no test uses otherwise.
double fading_long_run(const char *settings, const char *figure, uint64_t blocks);

// Returns the share of the seeds from 1 to `seeds` whose sweep of one point has the truth within a
// figure's interval.
double fading_coverage(const char *settings, const char *figure, double truth, int seeds);
