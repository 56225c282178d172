// The sizes of one user's data field: its symbols, its padding and its LDPC codewords. IEEE Std
// 802.11ax-2021, clauses 27.3.12.2 and 27.3.12.5.
#pragma once

#include "waveform/dsp/modem.h"
#include "waveform/ldpc/wifi_codes.h"
#include "waveform/models/wifi/ppdu/resource_unit.h"

enum { WS_WIFI_MCS_COUNT = 12, WS_SERVICE_BITS = 16, WS_BCC_TAIL_BITS = 6 };

typedef struct {
    ws_modulation_t modulation;
    size_t rate_inputs; // the code rate is rate_inputs / (rate_inputs + 1)
} ws_wifi_mcs_t;

extern const ws_wifi_mcs_t ws_wifi_mcs[WS_WIFI_MCS_COUNT];

// What is sent to one user, and in which format.
typedef struct {
    ws_wifi_ru_size_t ru_size;
    ws_wifi_mcs_t mcs;
    size_t streams;
    bool is_ldpc;
    size_t payload_bytes;
} ws_wifi_mode_t;

typedef struct {
    ws_wifi_mode_t mode;
    size_t symbol_data_bits, symbol_coded_bits; // N_DBPS and N_CBPS
    size_t symbols;                             // N_SYM
    size_t data_bits;                           // N_pld: SERVICE, payload, padding and any tail
    size_t coded_bits;                          // N_avbits; fillers complete the last symbol

    // With LDPC only. The counts of bits are over all codewords.
    const ws_wifi_code_t *code;
    size_t codewords, shortened_bits, punctured_bits, repeated_bits;
    bool has_extra_segment;
} ws_wifi_packet_t;

// Returns the sizes of the data field in this mode. Bit s of `other_ru_sizes` says that the packet
// has another user, with the same mode but an RU of size s. That matters because all users are
// padded to the longest.
ws_wifi_packet_t ws_wifi_packet(const ws_wifi_mode_t *mode, unsigned other_ru_sizes);

// The sizes of one LDPC codeword after shortening, puncturing and repetition. Its data bits are
// sent first and then its parity bits, starting over until there are `sent_bits`.
typedef struct {
    size_t data_bits, parity_bits, sent_bits;
} ws_wifi_codeword_t;

// Returns the sizes of codeword `index` of an LDPC packet.
ws_wifi_codeword_t ws_wifi_codeword(const ws_wifi_packet_t *packet, size_t index);
