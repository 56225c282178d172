// Channel bandwidths and their resource blocks: TS 38.104 Tables 5.3.2-1 and 5.3.2-2. The
// numerology is 0 to 3, for 15 to 120 kHz.
#pragma once

// Returns the physical resource blocks (PRBs) of a channel, or 0 if the standard has no such
// channel.
unsigned ws_nr_channel_prbs(unsigned numerology, unsigned bandwidth_mhz);

// Returns the bandwidth of so many PRBs with their guard bands. It is interpolated between the
// standard's channels, and is proportional to the PRBs below the narrowest and above the widest.
double ws_nr_channel_hz(unsigned numerology, unsigned prbs);
