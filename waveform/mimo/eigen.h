// Eigenvalues and eigenvectors of one Hermitian matrix, in double precision.
#pragma once

#include <stddef.h>

// Entry (i, j) is at i * size + j. For a real matrix, `im` is NULL.
typedef struct {
    size_t size;
    double *re, *im;
} ws_square_t;

// Writes the eigenvalues, the greatest first, and each one's unit eigenvector as a row of
// `vectors`. It destroys `matrix`.
void ws_eigen(ws_square_t matrix, double *values, ws_square_t vectors);
