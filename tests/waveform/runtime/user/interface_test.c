// Users keep their plug-ins, and so do databases. If this test fails, raise WS_INTERFACE_VERSION
// and teach plugin_library.c to read the older layout too.
#include "tests/support/check.h"
#include "waveform/plugin.h"

TEST(the_layout_is_that_of_version_1) {
    assert_int_equal(WS_INTERFACE_VERSION, 1);
    const size_t layout[] = {sizeof(ws_model_t),
                             sizeof(ws_param_t),
                             sizeof(ws_field_t),
                             sizeof(ws_shape_t),
                             sizeof(ws_block_t),
                             sizeof(ws_exchange_t),
                             sizeof(ws_error_t),
                             sizeof(ws_file_format_t),
                             sizeof(ws_stream_t),
                             sizeof(ws_symbols_t),
                             sizeof(ws_flat_channel_t),
                             sizeof(ws_conv_code_t),
                             sizeof(ws_ldpc_job_t),
                             sizeof(ws_ldpc_matrix_t),
                             sizeof(ws_alist_code_t),
                             sizeof(ws_wifi_code_t),
                             sizeof(ws_framing_t),
                             offsetof(ws_model_t, resolve),
                             offsetof(ws_param_t, help),
                             offsetof(ws_param_t, bearing),
                             offsetof(ws_block_t, tally),
                             offsetof(ws_shape_t, replicas),
                             WS_STANDARD_CELLS,
                             WS_PARAM_FILE,
                             WS_1024QAM,
                             WS_LLR_STEPS_PER_UNIT};
    const size_t of_version_1[] = {200, 112, 56, 72, 128, 104, 2064, 32, 544, 24640, 12, 36, 80,
                                   32,  24,  24, 48, 144, 72,  108,  96, 56,  5,     5,  6,  16};
    assert_int_equal(WS_COUNT_OF(layout), WS_COUNT_OF(of_version_1));
    for (size_t i = 0; i < WS_COUNT_OF(layout); i++)
        assert_int_equal(layout[i], of_version_1[i]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_layout_is_that_of_version_1),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
