// The CCSDS LDPC codes, and the decoders of papers, against curves that others simulated. An
// argument picks curves by a part of their name.
#include "tests/support/check.h"
#include "tests/support/reference_curve.h"
#include "waveform/ldpc/files/matrix_file.h"

static const char *wanted = "";

static bool misses(const curve_check_t *check) {
    return strstr(check->name, wanted) && !follows_curve(check);
}

static ws_attachment_t *matrix_file(const char *folder, const char *name) {
    static char path[4096], text[1 << 20];
    snprintf(path, sizeof path, "%s/%s.alist", folder, name);
    FILE *from = fopen(path, "rb");
    assert_non_null(from);
    text[fread(text, 1, sizeof text - 1, from)] = '\0';
    fclose(from);
    for (char *end = strchr(text, '\r'); end; end = strchr(end, '\r'))
        *end = ' ';
    ws_error_t error;
    char *tidy = ws_file_format_tidy(&ws_matrix_file_format, text, &error);
    assert_non_null(tidy);
    ws_attachment_t *file = ws_attachment_of_text(tidy, strlen(tidy));
    free(tidy);
    return file;
}

#define FLOODING_NMS "decoder=normalised-min-sum schedule=flooding "

TEST(other_standards_matrices_follow_aff3ct) {
    const char *folder = getenv("WAVESWEEP_AFF3CT_MATRICES");
    if (!folder) {
        print_message("Set WAVESWEEP_AFF3CT_MATRICES to dec/LDPC of aff3ct/configuration_files\n");
        skip();
    }
    static const struct {
        const char *name, *matrix, *decoder;
        uint64_t frame_errors;
    } CURVES[] = {
        {"10gbaset_layered_spa", "10GBPS-ETHERNET_1723_2048", "decoder=sum-product iterations=100",
         20},
        {"10gbaset_flooding_nms", "10GBPS-ETHERNET_1723_2048",
         FLOODING_NMS "min_sum_factor=0.5 iterations=30", 60},
        {"wimax_576_288_layered_spa", "WIMAX_288_576", "decoder=sum-product iterations=100", 100},
        {"wifi_648_540_layered_nms", "WIFI_540_648",
         "decoder=normalised-min-sum min_sum_factor=1 iterations=10", 200},
    };
    size_t missed = 0;
    for (size_t i = 0; i < WS_COUNT_OF(CURVES); i++) {
        ws_attachment_t *file = matrix_file(folder, CURVES[i].matrix);
        char settings[256];
        snprintf(settings, sizeof settings, "code=alist matrix=@%s %s",
                 ws_hash_hex(ws_attachment_hash(file)).text, CURVES[i].decoder);
        missed += misses(&(curve_check_t){.file = "aff3ct-codes.csv",
                                          .name = CURVES[i].name,
                                          .settings = settings,
                                          .tolerance_db = 0.1,
                                          .least_fer = 5e-5,
                                          .frame_errors = CURVES[i].frame_errors});
        ws_attachment_release(file);
    }
    assert_int_equal(missed, 0);
}

TEST(the_shortest_nr_code_follows_sionna) {
    assert_false(misses(&(curve_check_t){
        .file = "short-128-64-codes.csv",
        .name = "nr_ldpc_bp20",
        .settings = "code=nr-ldpc info_bits=64 coded_bits=128 modulation=qpsk decoder=sum-product "
                    "schedule=flooding iterations=20",
        .tolerance_db = 0.1,
        .frame_errors = 400}));
}

// CCSDS states neither the factor nor the word length of its C2 decoder, which are our defaults
// here.
TEST(the_ccsds_codes_follow_their_published_curves) {
    static const struct {
        const char *name, *settings;
        double least_fer;
        uint64_t frame_errors;
    } CURVES[] = {
        {"ar4ja_1024_r12", "info_bits=1024 rate=1/2", 5e-5, 30},
        {"ar4ja_1024_r45", "info_bits=1024 rate=4/5", 3e-5, 30},
        {"ar4ja_4096_r12", "info_bits=4096 rate=1/2", 5e-5, 15},
        {"ar4ja_4096_r23", "info_bits=4096 rate=2/3", 3e-5, 10},
        {"ar4ja_4096_r45", "info_bits=4096 rate=4/5", 3e-5, 10},
        {"ar4ja_16384_r12", "info_bits=16384 rate=1/2", 1e-3, 15},
        {"ar4ja_16384_r23", "info_bits=16384 rate=2/3", 1e-4, 8},
        {"ar4ja_16384_r45", "info_bits=16384 rate=4/5", 1e-5, 4},
        {"c2_sim_i50", "coded_bits=8176 schedule=flooding iterations=50", 3e-5, 10},
        {"c2_sim_i10", "coded_bits=8176 schedule=flooding iterations=10", 1e-4, 20},
        {"c2_fpga_i50", "coded_bits=8176 " FLOODING_NMS "iterations=50", 1e-4, 15},
        {"c2_fpga_i10", "coded_bits=8176 " FLOODING_NMS "iterations=10", 5e-5, 10},
    };
    size_t missed = 0;
    for (size_t i = 0; i < WS_COUNT_OF(CURVES); i++) {
        char settings[256];
        snprintf(settings, sizeof settings, "code=ccsds-ldpc %s", CURVES[i].settings);
        missed += misses(&(curve_check_t){.file = "ccsds-curves.csv",
                                          .name = CURVES[i].name,
                                          .settings = settings,
                                          .tolerance_db = 0.15,
                                          .least_fer = CURVES[i].least_fer,
                                          .frame_errors = CURVES[i].frame_errors});
    }
    assert_int_equal(missed, 0);
}

int main(int argc, char **argv) {
    if (argc > 1)
        wanted = argv[1];
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(other_standards_matrices_follow_aff3ct),
        cmocka_unit_test(the_shortest_nr_code_follows_sionna),
        cmocka_unit_test(the_ccsds_codes_follow_their_published_curves),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
