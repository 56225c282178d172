// Tail-biting codes and ordered-statistics decoding against curves that others simulated, which are
// kept beside the repository and not in it. An argument picks curves by a part of their name.
#include "tests/support/check.h"
#include "tests/support/reference_curve.h"

#define LTE "code=conv termination=tail-biting info_bits=40 coded_bits=120"
#define SHORT "info_bits=64 coded_bits=128 "
#define OSD(order) SHORT "decoder=osd osd_order=" #order " "
#define CURVE(file_name, curve, keys, errors)                                                      \
    {                                                                                              \
        .file = (file_name), .name = (curve), .settings = (keys), .tolerance_db = 0.1,             \
        .frame_errors = (errors)                                                                   \
    }

static const curve_check_t CURVES[] = {
    CURVE("lte-turbo-tbcc.csv", "tbcc_40_itpp", LTE, 1000),
    CURVE("lte-turbo-tbcc.csv", "tbcc_40_own", LTE, 1000),
    CURVE("short-128-64-codes.csv", "tbcc_m8",
          SHORT "code=conv termination=tail-biting generators=515/677", 300),
    CURVE("short-128-64-codes.csv", "nr_ldpc_osd4", OSD(4) "code=nr-ldpc modulation=qpsk", 100),
    CURVE("short-128-64-codes.csv", "nr_polar_osd4", OSD(4) "code=nr-polar modulation=qpsk", 60),
    CURVE("short-128-64-codes.csv", "ebch_osd3", OSD(3) "code=bch", 100),
    CURVE("short-128-64-codes.csv", "ebch_osd4", OSD(4) "code=bch", 60),
};

static const char *chosen = "";

TEST(each_curve_is_followed) {
    bool follows = true;
    for (size_t i = 0; i < WS_COUNT_OF(CURVES); i++)
        if (strstr(CURVES[i].name, chosen))
            follows &= follows_curve(&CURVES[i]);
    assert_true(follows);
}

int main(int argc, char **argv) {
    chosen = argc > 1 ? argv[1] : "";
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_curve_is_followed)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
