// What the quick and the long tests of model `wifi` share.
#pragma once

#include <stddef.h>

// Runs every allowed code, MCS, resource unit and stream count whose number is a multiple of
// `stride`, without noise. Fails on a bit error, and returns how many it ran.
size_t check_noiseless_modes(const char *settings, size_t stride);

// Returns the SNR at which a published AWGN curve passes a PER of 0.1. Skips the test if the
// curves' file is not there.
double published_awgn_snr_db(size_t mcs, const char *coding, size_t payload_bytes);

// A made-up calibration for "mcs=4 channel=tgax-d". Its effective SNRs are log-normal.
extern const char SAMPLE_CALIBRATION[];

// Registers a calibration file of this text for the life of the process, and returns the setting
// "calibration=@HASH" that names it. The string is valid until the next call.
const char *calibration_setting(const char *text);
