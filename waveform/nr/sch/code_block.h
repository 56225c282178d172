// The LDPC encoder and decoder for one code block at a time. They compute what `code = nr-ldpc`
// does for a batch of 32, but need no tables, so the block size may change from call to call.
#pragma once

#include "waveform/fec/byte_crc.h"
#include "waveform/nr/sch/lifted_kernels.h"
#include "waveform/nr/transport.h"

enum { WS_NR_MAX_CODEWORD_BITS = 68 * WS_LIFTED_MAX_Z };

typedef struct ws_code_block_codec ws_code_block_codec_t;

// Creates a codec for one thread. Release it with free().
ws_code_block_codec_t *ws_code_block_codec_new(size_t max_iterations);

// Sets the code of the calls that follow. Its blocks must be whole bytes.
void ws_code_block_use(ws_code_block_codec_t *codec, const ws_nr_code_t *code);

// Encodes a block of packed bits, and returns the codeword with a byte for each bit. Beyond the
// core, it has only the parity of the set `rows`. It lasts until the next call.
const int8_t *ws_code_block_encode(ws_code_block_codec_t *codec, const uint8_t *block,
                                   uint64_t rows);

// Decodes from a soft bit for each column, using the core rows and the set `rows`. It stops once
// the block's CRC holds, and returns whether it does. It writes the packed block and
// WS_LIFTED_SPARE_BYTES more, and adds to `iterations`.
bool ws_code_block_decode(ws_code_block_codec_t *codec, const int8_t *soft, uint64_t rows,
                          const ws_byte_crc_t *crc, uint8_t *block, uint64_t *iterations);
