#include "calibration/steps/calibrator.h"

#include <math.h>
#include <stdlib.h>

double ws_round_to_five_digits(double value) {
    char digits[32];
    snprintf(digits, sizeof digits, "%.5g", fabs(value) < 1e-9 ? 0 : value);
    return strtod(digits, NULL);
}
