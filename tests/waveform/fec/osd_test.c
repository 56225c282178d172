#include "common/isa.h"
#include "seedtable/table.h"
#include "tests/support/check.h"
#include "waveform/fec/osd/osd.h"

static ws_generator_t generator;
static ws_llr_row_t llrs[WS_MAX_OSD_BITS];
static ws_xoshiro_t random_state;

static unsigned below(unsigned limit) {
    return (unsigned)(ws_xoshiro_next(&random_state) % limit);
}

// A sparse generator has many positions that depend on others, and may lack full rank.
static void draw_code(size_t info_bits, size_t coded_bits, unsigned sparseness) {
    generator = (ws_generator_t){.info_bits = info_bits, .coded_bits = coded_bits};
    for (size_t bit = 0; bit < coded_bits; bit++) {
        for (size_t row = 0; row < info_bits; row++)
            if (below(sparseness) == 0)
                ws_osd_flip(&generator.rows[row], bit);
        if (below(2))
            ws_osd_flip(&generator.offset, bit);
    }
}

static void draw_soft_bits(unsigned least, unsigned most) {
    for (size_t bit = 0; bit < generator.coded_bits; bit++)
        for (size_t frame = 0; frame < WS_BATCH; frame++)
            llrs[bit].frames[frame] =
                (int16_t)((int)(least + below(most - least + 1)) * (below(2) ? 1 : -1));
}

static int cost_of(const ws_osd_bits_t *codeword, size_t frame) {
    int cost = 0;
    for (size_t bit = 0; bit < generator.coded_bits; bit++)
        if (ws_osd_bit(codeword, bit) != (llrs[bit].frames[frame] < 0))
            cost += abs(llrs[bit].frames[frame]);
    return cost;
}

// The textbook's steps: sort, eliminate, and encode the decisions. Returns the rank.
static size_t most_reliable_basis(size_t frame, ws_osd_bits_t *rows, ws_osd_bits_t *codeword) {
    memcpy(rows, generator.rows, sizeof generator.rows);
    *codeword = generator.offset;
    bool is_taken[WS_MAX_OSD_BITS] = {0};
    size_t rank = 0;
    for (size_t turn = 0; turn < generator.coded_bits; turn++) {
        size_t bit = 0, pivot = rank;
        for (size_t i = 1; i < generator.coded_bits; i++)
            if (is_taken[bit] ||
                (!is_taken[i] && abs(llrs[i].frames[frame]) > abs(llrs[bit].frames[frame])))
                bit = i;
        is_taken[bit] = true;
        while (pivot < generator.info_bits && !ws_osd_bit(&rows[pivot], bit))
            pivot++;
        if (pivot == generator.info_bits)
            continue;
        const ws_osd_bits_t chosen = rows[pivot];
        rows[pivot] = rows[rank];
        for (size_t row = 0; row < generator.info_bits; row++)
            if (ws_osd_bit(&rows[row], bit))
                ws_osd_add(&rows[row], &chosen);
        rows[rank++] = chosen;
        if (ws_osd_bit(codeword, bit) != (llrs[bit].frames[frame] < 0))
            ws_osd_add(codeword, &chosen);
    }
    return rank;
}

// NOLINTNEXTLINE(misc-no-recursion)
static int least_cost(const ws_osd_bits_t *rows, size_t count, unsigned order,
                      const ws_osd_bits_t *codeword, size_t frame) {
    int least = cost_of(codeword, frame);
    for (size_t row = 0; order > 0 && row < count; row++) {
        ws_osd_bits_t other = *codeword;
        ws_osd_add(&other, &rows[row]);
        const int cost = least_cost(rows, row, order - 1, &other, frame);
        least = WS_MIN(least, cost);
    }
    return least;
}

static void check_against_textbook(unsigned order, size_t frames) {
    uint32_t info[WS_MAX_OSD_BITS];
    ws_osd_t *osd = ws_osd_new(&generator, order);
    ws_osd_decode(osd, llrs, ws_first_frames(frames), info);
    ws_osd_destroy(osd);
    for (size_t frame = 0; frame < frames; frame++) {
        ws_osd_bits_t rows[WS_MAX_OSD_BITS], first, decoded = generator.offset;
        const size_t rank = most_reliable_basis(frame, rows, &first);
        for (size_t row = 0; row < generator.info_bits; row++)
            if (info[row] >> frame & 1)
                ws_osd_add(&decoded, &generator.rows[row]);
        assert_int_equal(cost_of(&decoded, frame), least_cost(rows, rank, order, &first, frame));
    }
}

TEST(its_shortcuts_lose_no_codeword_that_the_textbook_finds) {
    static const struct {
        size_t info_bits, coded_bits;
        unsigned order;
    } SIZES[] = {{1, 1, 2},     {3, 7, 5},     {12, 12, 1},  {12, 30, 5},
                 {17, 90, 4},   {34, 60, 3},   {64, 128, 2}, {70, 256, 1},
                 {250, 256, 1}, {256, 256, 0}, {10, 256, 3}, {9, 5, 2}};
    random_state = ws_seed_entry(1, 0);
    for (ws_isa_t isa = WS_ISA_PORTABLE; isa <= ws_isa_supported(); isa++)
        for (size_t i = 0; i < 2 * WS_COUNT_OF(SIZES); i++) {
            ws_isa_cap(isa);
            draw_code(SIZES[i / 2].info_bits, SIZES[i / 2].coded_bits, i % 2 ? 2 : 9);
            draw_soft_bits(0, below(2) ? WS_LLR_MAX : 3);
            check_against_textbook(SIZES[i / 2].order, 3);
        }
}

TEST(costs_beyond_16_bits_are_compared_rightly) {
    random_state = ws_seed_entry(2, 0);
    draw_code(8, WS_MAX_OSD_BITS, 2);
    draw_soft_bits(WS_LLR_MAX - 9, WS_LLR_MAX);
    check_against_textbook(3, WS_BATCH);
}

TEST(ties_do_not_depend_on_the_frames_before_or_the_instruction_set) {
    random_state = ws_seed_entry(3, 0);
    draw_code(40, 70, 2);
    draw_soft_bits(0, 2);
    uint32_t together[WS_MAX_OSD_BITS], alone[WS_MAX_OSD_BITS];
    ws_osd_t *osd = ws_osd_new(&generator, 2);
    ws_osd_decode(osd, llrs, WS_ALL_FRAMES, together);
    for (ws_isa_t isa = WS_ISA_PORTABLE; isa <= ws_isa_supported(); isa++)
        for (size_t frame = WS_BATCH; frame-- > 0;) {
            ws_isa_cap(isa);
            ws_osd_decode(osd, llrs, 1U << frame, alone);
            for (size_t bit = 0; bit < generator.info_bits; bit++)
                assert_int_equal(alone[bit], together[bit] & 1U << frame);
        }
    ws_osd_destroy(osd);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(its_shortcuts_lose_no_codeword_that_the_textbook_finds),
        cmocka_unit_test(costs_beyond_16_bits_are_compared_rightly),
        cmocka_unit_test(ties_do_not_depend_on_the_frames_before_or_the_instruction_set),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
