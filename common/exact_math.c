// The elementary functions themselves are in common/math/.
#include "common/exact_math.h"

#include "common/math/elementary.h"

double ws_from_db(double db) {
    return ws_exp10(db / 10);
}

double ws_to_db(double ratio) {
    return 10 * ws_log10(ratio);
}

double ws_gaussian_tail(double z) {
    return ws_erfc(z * 0.70710678118654752440) / 2;
}
