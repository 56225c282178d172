// The turbo codes against the curves of AFF3CT, Sionna, IT++ and CCSDS. An argument picks the
// curves whose name contains it.
#include "tests/support/check.h"
#include "tests/support/reference_curve.h"

#define CURVE(csv, curve, keys, offset, tolerance, errors)                                         \
    {                                                                                              \
        .file = (csv), .name = (curve), .settings = (keys), .offset_db = (offset),                 \
        .tolerance_db = (tolerance), .frame_errors = (errors)                                      \
    }
#define AFF3CT(name, settings, errors) CURVE("aff3ct-codes.csv", name, settings, 0, 0.1, errors)
#define LTE(name, settings, offset_db, errors)                                                     \
    CURVE("lte-turbo-tbcc.csv", name, "code=lte-turbo " settings, offset_db, 0.1, errors)
#define CCSDS(name, rate)                                                                          \
    CURVE("ccsds-curves.csv", name, "code=ccsds-turbo decoder=log-map rate=" rate, 0, 0.15, 20)

#define SIONNA "modulation=qpsk decoder=log-map "
#define HALF "puncture=11/10/01 "
#define LONGEST "code=lte-turbo info_bits=6144 iterations=6"
#define WITH_CRC "code=lte-turbo info_bits=2024 crc=crc24a puncture=11/10/01"

static const curve_check_t CURVES[] = {
    AFF3CT("turbo_lte_6144", LONGEST " extrinsic_scale=0.75", 40),
    AFF3CT("turbo_lte_6144", LONGEST, 30),
    AFF3CT("turbo_lte_2048_r12", WITH_CRC " extrinsic_scale=0.75", 40),
    AFF3CT("turbo_lte_2048_r12", WITH_CRC, 40),
    // Its four more tail bits cost 0.003 dB.
    AFF3CT("turbo_ccsds_1784", "code=ccsds-turbo rate=1/3 decoder=log-map", 20),
    LTE("turbo_64_r12_open", SIONNA HALF "info_bits=64 coded_bits=128", 0, 400),
    LTE("turbo_512_r13_i3", SIONNA "info_bits=512 iterations=3", 0, 80),
    LTE("turbo_512_r13_i6", SIONNA "info_bits=512 iterations=6", 0, 60),
    // Its Eb leaves out the 8 tail bits: 10 log10(1032 / 1024).
    LTE("turbo_512_r12_i8", SIONNA HALF "info_bits=512 coded_bits=1032", 0.034, 60),
    LTE("turbo_2048_r12_i8", SIONNA HALF "info_bits=2048 coded_bits=4104", 0, 40),
    LTE("turbo_6144_r13_i6", SIONNA "info_bits=6144 iterations=6", 0, 15),
    LTE("turbo_40_r13_logmap", "info_bits=40 decoder=log-map", 0, 2000),
    LTE("turbo_40_r13_maxlog", "info_bits=40 extrinsic_scale=1", 0, 2000),
    LTE("turbo_128_r13_logmap", "info_bits=128 decoder=log-map", 0, 1000),
    LTE("turbo_128_r13_maxlog", "info_bits=128 extrinsic_scale=1", 0, 2000),
    CCSDS("turbo_1784_r12", "1/2"),
    CCSDS("turbo_1784_r13", "1/3"),
    CCSDS("turbo_1784_r14", "1/4"),
    CCSDS("turbo_1784_r16", "1/6"),
};

static const char *wanted = "";

TEST(every_curve_is_followed) {
    size_t run = 0, followed = 0;
    for (const curve_check_t *curve = CURVES; curve < CURVES + WS_COUNT_OF(CURVES); curve++)
        if (strstr(curve->name, wanted)) {
            run++;
            followed += follows_curve(curve);
        }
    assert_true(run > 0);
    assert_int_equal(followed, run);
}

int main(int argc, char **argv) {
    if (argc > 1)
        wanted = argv[1];
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_curve_is_followed)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
