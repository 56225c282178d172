// The constants of the CCSDS LDPC codes. A shift s is the identity matrix rotated to the right: row
// r has its one in column r + s.
#pragma once

#include <stdint.h>

enum { WS_AR4JA_PERMUTATIONS = 26, WS_AR4JA_SIZES = 7, WS_AR4JA_LEAST_SIZE = 128 };

// theta_k and phi_k(j, M) of CCSDS 131.0-B, tables 7-3 and 7-4. The indices are log2(M / 128), j
// and k - 1.
extern const uint8_t ws_ar4ja_theta[WS_AR4JA_PERMUTATIONS];
extern const uint16_t ws_ar4ja_phi[WS_AR4JA_SIZES][4][WS_AR4JA_PERMUTATIONS];

enum { WS_C2_BLOCK_ROWS = 2, WS_C2_BLOCK_COLUMNS = 16, WS_C2_INFO_BLOCKS = 14 };

// The two shifts of each circulant of C2, from CCSDS 131.0-B, table 7-1.
extern const uint16_t ws_c2_shifts[WS_C2_BLOCK_ROWS][WS_C2_BLOCK_COLUMNS][2];

// Whether the rows of the circulant B(i, j) in C2's generator matrix have an odd weight, from CCSDS
// 131.1-O-2, annex A1. The indices are j - 1 and i - 1.
extern const uint8_t ws_c2_is_odd[WS_C2_BLOCK_ROWS][WS_C2_INFO_BLOCKS];

enum { WS_TELECOMMAND_BLOCK_ROWS = 4, WS_TELECOMMAND_BLOCK_COLUMNS = 8 };

// The shifts of the telecommand codes of 128, 256 and 512 bits, from CCSDS 231.1-O-1, with -1 for a
// block of zeros. The identity matrix is added to each block on the diagonal.
extern const int8_t ws_telecommand_shifts[3][WS_TELECOMMAND_BLOCK_ROWS]
                                         [WS_TELECOMMAND_BLOCK_COLUMNS];
