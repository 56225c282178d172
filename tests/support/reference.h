// Outside results and tables, which are kept beside the repository and not in it.
#pragma once

#include <stddef.h>

enum { MAX_REFERENCE_FIELDS = 24 };

typedef struct {
    const char *texts[MAX_REFERENCE_FIELDS];
    double numbers[MAX_REFERENCE_FIELDS];
} reference_row_t;

// The rows of a CSV file under ../shared, without comments and headings. They last until the next
// call. Skips the test if the file is not there.
const reference_row_t *read_reference(const char *name, size_t *count);

// The position of a column in the file that was last read, or -1.
int reference_field(const char *name);

typedef struct {
    const reference_row_t *rows; // in rising order of the SNR
    size_t count, snr_db_field, rate_field;
} reference_curve_t;

// How many dB more than the curve an error rate at this row's SNR takes, by the slope beside it.
double loss_db(const reference_curve_t *curve, size_t row, double rate);
