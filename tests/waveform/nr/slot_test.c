// What the transmitter puts on each resource element.
#include "tests/support/check.h"
#include "tests/support/nr_tools.h"
#include "waveform/nr/phy/transmitter.h"
#include "waveform/nr/sequences.h"

TEST(the_dmrs_has_the_standards_positions) {
    static const struct {
        size_t end, additional;
        ws_pilot_symbols_t expected;
    } CASES[] = {{14, 0, {1, {2}}},           {14, 1, {2, {2, 11}}},
                 {13, 2, {3, {2, 7, 11}}},    {14, 3, {4, {2, 5, 8, 11}}},
                 {12, 1, {2, {2, 9}}},        {12, 2, {3, {2, 6, 9}}},
                 {12, 3, {4, {2, 5, 8, 11}}}, {11, 3, {3, {2, 6, 9}}},
                 {9, 2, {2, {2, 7}}},         {7, 3, {1, {2}}}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        const ws_slot_format_t format =
            ws_slot_format(&(ws_allocation_t){.prbs = 1,
                                              .symbols = {0, CASES[i].end},
                                              .layers = 1,
                                              .dmrs_additional = CASES[i].additional});
        assert_memory_equal(&format.dmrs, &CASES[i].expected, sizeof format.dmrs);
    }
}

TEST(the_spacing_of_the_ptrs_starts_afresh_at_each_dmrs) {
    ws_allocation_t allocation = {.prbs = 5,
                                  .symbols = {0, 14},
                                  .layers = 1,
                                  .dmrs_additional = 1,
                                  .ptrs_symbols = 4,
                                  .ptrs_prbs = 2};
    assert_int_equal(ws_slot_format(&allocation).ptrs_symbol_set, 1 << 0 | 1 << 6 | 1 << 10);
    allocation.ptrs_symbols = 2;
    assert_int_equal(ws_slot_format(&allocation).ptrs_symbol_set,
                     1 << 0 | 1 << 4 | 1 << 6 | 1 << 8 | 1 << 10 | 1 << 13);
    assert_int_equal(ws_slot_format(&allocation).slot_data_elements, 5 * 156 - 6 * 3);
}

enum { PRBS = 3, FIRST_PRB = 7, CELL = 5, SLOT = 9, PLANE_BYTES = 4 * 14 * 12 * PRBS + 64 };

// TS 38.211 clause 7.4.1.1.1.
static double complex dmrs_of(size_t symbol, size_t subcarrier) {
    ws_gold_t gold =
        ws_gold_start((1U << 17) * (14 * SLOT + (uint32_t)symbol + 1) * (2 * CELL + 1) + 2 * CELL);
    ws_gold_skip(&gold, 2 * (((size_t)12 * FIRST_PRB + subcarrier) / 2));
    const double re = 1 - 2.0 * ws_gold_next(&gold, 1);
    return (re + I * (1 - 2.0 * ws_gold_next(&gold, 1))) / M_SQRT2;
}

// Clause 5.1.4.
static double complex qam16_of(const int8_t *planes, size_t at) {
    double signs[4];
    for (size_t i = 0; i < 4; i++)
        signs[i] = planes[i * PLANE_BYTES + at] ? -1 : 1;
    return (signs[0] * (2 - signs[2]) + I * signs[1] * (2 - signs[3])) / sqrt(10);
}

static void check_grid(ws_planes_t grid, const int8_t *planes, size_t layers, size_t elements) {
    size_t next = 0;
    for (size_t symbol = 1; symbol < 14; symbol++)
        for (size_t at = 0; at < layers * 12 * PRBS; at++) {
            const size_t k = at / layers, layer = at % layers;
            double complex expected = 0;
            if ((symbol == 2 || symbol == 11) && (k % 2 == 0 || layers > 2))
                expected = k % 2 != layer / 2 ? 0
                                              : dmrs_of(symbol, k) * (layers > 2 ? M_SQRT2 : 1) *
                                                    (layer % 2 && k % 4 >= 2 ? -1 : 1);
            else if (symbol == 6 && k % 4 == 0)
                expected = 0;
            else if (k % 24 == 0)
                expected = layer == 0 ? dmrs_of(2, k) * sqrt((double)layers) : 0;
            else
                expected = qam16_of(planes, next++);
            assert_near(cabs(value_of(grid, symbol * layers + layer, k) - expected), 0, 1e-6);
        }
    assert_int_equal(next, elements * layers);
}

TEST(data_go_to_the_layers_in_turn_around_dmrs_ptrs_and_reserved_elements) {
    static int8_t planes[4 * PLANE_BYTES];
    ws_xoshiro_t random = ws_seed_entry(1, 0);
    for (size_t i = 0; i < sizeof planes; i++)
        planes[i] = ws_xoshiro_next(&random) >> 63 ? -1 : 0;
    ws_transmitter_t *transmitter = ws_transmitter_new((size_t)12 * PRBS, CELL, false);
    for (size_t layers = WS_MAX_LAYERS; layers > 0; layers--) {
        const ws_slot_format_t format =
            ws_slot_format(&(ws_allocation_t){FIRST_PRB,
                                              PRBS,
                                              {1, 14},
                                              layers,
                                              .dmrs_additional = 1,
                                              .cdm_groups = 1,
                                              .ptrs_symbols = 1,
                                              .ptrs_prbs = 2,
                                              .reserved_symbols = 1 << 6,
                                              .reserved_subcarriers = 0x111});
        const ws_slot_grant_t grant = ws_transmitter_grant(transmitter, &format, WS_16QAM, SLOT);
        const ws_sch_transmission_t bits = {.planes = planes, .plane_bytes = PLANE_BYTES};
        check_grid(ws_transmitter_send(transmitter, &grant, &bits), planes, layers,
                   format.slot_data_elements);
    }
    ws_transmitter_destroy(transmitter);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_dmrs_has_the_standards_positions),
        cmocka_unit_test(the_spacing_of_the_ptrs_starts_afresh_at_each_dmrs),
        cmocka_unit_test(data_go_to_the_layers_in_turn_around_dmrs_ptrs_and_reserved_elements),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
