// Reads a parity-check matrix in any of the file formats that docs/ldpc.md lists, recognising the
// format from the contents.
#pragma once

#include "common/attachment.h"

// The key that a file sets if it marks columns as not sent.
#define WS_UNSENT_COLUMNS_KEY "unsent_columns"

// Converts a user's file, through ws_file_format_tidy, into a text for ws_alist_format. The two
// formats are separate because this one guesses whether the matrix is transposed, and a stored text
// must never be guessed at again.
extern const ws_file_format_t ws_matrix_file_format;
