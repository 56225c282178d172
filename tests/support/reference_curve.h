// Model `link` against a curve of frame error rates that others simulated.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    // A file under ../shared/reference with the columns `case`, `ebn0_db` and `fer`, and where it
    // has them `frames` and `frame_errors`.
    const char *file;
    const char *name;     // the curve's `case`
    const char *settings; // of `link`, without the SNR
    double offset_db;     // our Eb/N0 minus theirs on the same channel, if they count Eb otherwise
    double tolerance_db;
    double least_fer; // 0 stands for 1e-4; the curve's first point below it is run too, if near
    double most_fer;  // 0 stands for 0.5
    uint64_t frame_errors; // at the lowest point; higher ones get up to 2000 for the same work
} curve_check_t;

// Runs the curve at a point in each half decade, and prints how many dB more
// each takes. Returns whether each is within the tolerance, or within the two sides' sampling
// error.
bool follows_curve(const curve_check_t *check);
