// The field's other words for what wavesweep's keys and columns name. By spelling alone, the
// nearest name to "bler" would be "ber", which is another rate.
#pragma once

typedef struct {
    char text[128];
} ws_reworded_t;

// Returns a name with its first or last word in wavesweep's terms, such as "stop_below_fer" for
// "stop_below_bler". Any other name comes back as it is, cut to the text's length.
ws_reworded_t ws_reword(const char *name);
