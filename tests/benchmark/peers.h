// Timed runs of our work and of other programs', on one core. A speed is NaN if the peer is not
// installed.
#pragma once

#include "waveform/runtime/point.h"

// The programs' paths; each may be NULL.
typedef struct {
    const char *aff3ct;
    const char *sionna_python;      // a Python that has Sionna
    const char *python;             // one that has the wavesweep package, pyzmq and msgpack
    const char *portable, *windows; // our own single files
    const char *earlier;            // an earlier wavesweep
} peers_t;

typedef struct {
    double megabits_per_s;
    uint64_t frames, frame_errors;
} timed_run_t;

// Our model on this point, which it destroys.
timed_run_t run_ours(ws_point_t *point, uint64_t blocks);

// The frames and the frame errors of all rounds together.
timed_run_t total_of(const timed_run_t *runs, size_t rounds);

// The frame error rate over all rounds, if there were frames.
void print_errors(const char *whose, const timed_run_t *runs, size_t rounds);

// `options` choose the job.
timed_run_t run_aff3ct(const char *program, const char *options, int seconds, unsigned seed);

// Returns its speed over a second, or 0 if this build cannot run the options.
double try_aff3ct(const char *program, const char *options);

// `script` is one of this folder's, and says what its SNR is.
timed_run_t run_sionna(const char *python, const char *script, double snr_db, int seconds,
                       unsigned seed);

// Runs libfec's K=9 Viterbi decoder on frames of 184 bits, and returns the bits.
double libfec_bits(uint64_t frames);
