// The layouts that built plug-ins rely on. If a figure here changes, the change breaks the rules of
// waveform/plugin_entry.h. The one exception is the size of a struct that may grow: add its new
// fields to the second test, and raise its size there.
#include "tests/support/check.h"
#include "waveform/plugin.h"

#define assert_offset(type, field, bytes) assert_int_equal(offsetof(type, field), bytes)

// The end of a field, which for a last field is the struct's size without padding.
#define END_OF(type, field) (offsetof(type, field) + sizeof(__typeof__(((type *)NULL)->field)))

TEST(the_layout_starts_with_that_of_version_1) {
    const size_t layout[] = {offsetof(ws_model_t, theory),
                             sizeof(ws_param_t),
                             sizeof(ws_field_t),
                             END_OF(ws_shape_t, probe_windows),
                             END_OF(ws_block_t, watcher),
                             END_OF(ws_exchange_t, is_abandoned),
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

static const ws_model_t MODEL;
WS_PLUGIN(MODEL);

TEST(version_2_records_the_sizes_of_the_structs_that_may_grow) {
    assert_int_equal(ws_plugin.interface_version, 2);
    assert_offset(ws_plugin_t, model, 8);
    assert_offset(ws_plugin_t, sizes, 16);
    const uint32_t sizes[] = {40, 320, 24, 80, 152, 104};
    assert_int_equal(sizeof ws_plugin.sizes, sizeof sizes);
    assert_memory_equal(&ws_plugin.sizes, sizes, sizeof sizes);
    assert_offset(ws_model_t, counts_packets, 208);
    assert_offset(ws_model_t, plots, 216);
    assert_offset(ws_model_t, plot_count, 224);
    assert_offset(ws_model_t, late_choices, 232);
    assert_offset(ws_model_t, features, 240);
    assert_offset(ws_model_t, throughput, 248);
    assert_offset(ws_model_t, waterfall_guess, 256);
    assert_offset(ws_model_t, fixed_figures, 264);
    assert_offset(ws_model_t, imply, 272);
    assert_offset(ws_model_t, stop_figure, 280);
    assert_offset(ws_model_t, requirement, 288);
    assert_offset(ws_model_t, share_figure, 296);
    assert_offset(ws_model_t, late_values, 304);
    assert_offset(ws_model_t, describe_link, 312);
    assert_offset(ws_shape_t, least_block_frames, 72);
    assert_offset(ws_block_t, kept, 128);
    assert_offset(ws_block_t, next_kept, 144);
    assert_offset(ws_plot_t, column, 8);
    assert_offset(ws_plot_t, label, 16);
    assert_int_equal(WS_PLOT_SERIES, 2);
    assert_int_equal(WS_PARAM_FRACTION, 6);
}

TEST(no_struct_that_may_grow_ends_in_padding) {
    assert_int_equal(END_OF(ws_plugin_t, sizes), sizeof(ws_plugin_t));
    assert_int_equal(END_OF(ws_model_t, describe_link), sizeof(ws_model_t));
    assert_int_equal(END_OF(ws_plot_t, label), sizeof(ws_plot_t));
    assert_int_equal(END_OF(ws_shape_t, least_block_frames), sizeof(ws_shape_t));
    assert_int_equal(END_OF(ws_block_t, next_kept), sizeof(ws_block_t));
    assert_int_equal(END_OF(ws_exchange_t, is_abandoned), sizeof(ws_exchange_t));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_layout_starts_with_that_of_version_1),
        cmocka_unit_test(version_2_records_the_sizes_of_the_structs_that_may_grow),
        cmocka_unit_test(no_struct_that_may_grow_ends_in_padding),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
