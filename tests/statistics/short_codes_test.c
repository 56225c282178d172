// Tail-biting codes and ordered-statistics decoding against curves that others simulated, which are
// kept beside the repository and not in it. An argument picks curves by a part of their name.
#include "tests/support/check.h"
#include "tests/support/reference_curve.h"

#define LTE "code=conv termination=tail-biting info_bits=40 coded_bits=120"
#define SHORT "info_bits=64 coded_bits=128 "
#define OSD(order) SHORT "decoder=osd osd_order=" #order " "
#define LTE_FILE "lte-turbo-tbcc.csv"
#define SHORT_FILE "short-128-64-codes.csv"

// The highest points of the BCH curves lie above the random-coding bound; see docs/codes.md.
static const struct {
    const char *file, *name, *settings;
    uint64_t frame_errors;
    double most_fer;
} CURVES[] = {
    {LTE_FILE, "tbcc_40_itpp", LTE, 1000, 0.5},
    {LTE_FILE, "tbcc_40_own", LTE, 1000, 0.5},
    {SHORT_FILE, "tbcc_m8", SHORT "code=conv termination=tail-biting generators=515/677", 300, 0.5},
    {SHORT_FILE, "nr_ldpc_osd4", OSD(4) "code=nr-ldpc modulation=qpsk", 100, 0.5},
    {SHORT_FILE, "nr_polar_osd4", OSD(4) "code=nr-polar modulation=qpsk", 60, 0.5},
    {SHORT_FILE, "ebch_osd3", OSD(3) "code=bch", 100, 5e-3},
    {SHORT_FILE, "ebch_osd4", OSD(4) "code=bch", 60, 5e-3},
};

static const char *chosen = "";

TEST(each_curve_is_followed) {
    bool follows = true;
    for (size_t i = 0; i < WS_COUNT_OF(CURVES); i++)
        if (strstr(CURVES[i].name, chosen))
            follows &= follows_curve(&(curve_check_t){.file = CURVES[i].file,
                                                      .name = CURVES[i].name,
                                                      .settings = CURVES[i].settings,
                                                      .tolerance_db = 0.1,
                                                      .most_fer = CURVES[i].most_fer,
                                                      .frame_errors = CURVES[i].frame_errors});
    assert_true(follows);
}

int main(int argc, char **argv) {
    chosen = argc > 1 ? argv[1] : "";
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_curve_is_followed)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
