#include "waveform/coding/code.h"

// X(name) stands for the table ws_name_channel_code. The first is the default.
// clang-format off
#define CODES(X) \
    X(none) \
    X(conv) \
    X(wifi_ldpc) \
    X(nr_ldpc) \
    X(alist) \
    X(polar) \
    X(nr_polar) \
    X(lte_turbo) \
    X(ccsds_turbo) \
    X(bch) \
    X(rs) \
    X(dvbs2) \
    X(ccsds_ldpc) \
    X(ccsds_concat) \
    /* a new code goes above this line */
// clang-format on

#define DECLARE(name) extern const ws_channel_code_t ws_##name##_channel_code;
CODES(DECLARE)

#define ADDRESS(name) &ws_##name##_channel_code,
const ws_channel_code_t *const ws_channel_codes[] = {CODES(ADDRESS) NULL};
