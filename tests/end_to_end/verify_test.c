// `verify` and `replay`.
#include "tests/support/office.h"

// The second point is so long that not every prefix is stored.
#define SWEEP "info_bits=8 block_frames=1 ebn0_db=0,8 min_frame_errors=30"

#define AS_FORMAT_5                                                                                \
    "DROP TABLE unchecked_points; DROP TABLE probes; DROP TABLE progress; ALTER TABLE blocks "     \
    "DROP COLUMN checksum;"                                                                        \
    "ALTER TABLE outcomes DROP COLUMN _checksum; ALTER TABLE outcomes DROP COLUMN "                \
    "_details_checksum;"                                                                           \
    "ALTER TABLE sweeps DROP COLUMN checksum; ALTER TABLE sweeps DROP COLUMN point_count;"         \
    "ALTER TABLE outcomes DROP COLUMN _axis; ALTER TABLE outcomes DROP COLUMN _figure;"            \
    "ALTER TABLE outcomes DROP COLUMN _targets; ALTER TABLE outcomes DROP COLUMN _tolerance;"      \
    "ALTER TABLE outcomes DROP COLUMN _axis_scale;"                                                \
    "PRAGMA user_version = 5"

static void spoil(const char *sql) {
    assert_status(0, "cp sound.db results.db && sqlite3 results.db \"%s\"", sql);
}

TEST(a_sound_database_passes_and_a_sample_is_small) {
    assert_status(0, "wavesweep run " SWEEP " >table && wavesweep verify results.db >sample && "
                     "wavesweep verify results.db --all >all && cat sample all | cut -d' ' -f2,4");
    char *rest = NULL;
    const double sampled = strtod(shell_out(), &rest), stored = strtod(rest, &rest);
    assert_true(stored > 10000);
    assert_between(sampled / stored, 0.005, 0.02);
    assert_true(strtod(rest, &rest) == stored);
}

TEST(any_change_is_found_and_can_be_repaired) {
    assert_status(0, "wavesweep run " SWEEP " --db sound.db");
    const struct {
        const char *sql, *finding;
        int suspects;
    } cases[] = {
        {"UPDATE blocks SET tally = zeroblob(length(tally)) WHERE point_id = 2 AND blocks = 9000",
         "ebn0_db=8 info_bits=8: 1 of its stored prefixes are damaged", 0},
        {"UPDATE outcomes SET ber_high = ber_high / 2 WHERE position = 0",
         "point 1: the exported figures differ", 1},
        {"DELETE FROM blocks WHERE blocks > 5000", "the exported figures differ", 1},
        // Without checksums, as with a wrong machine's work, only computing again can tell.
        {"UPDATE blocks SET digest = zeroblob(16) WHERE point_id = 1 AND blocks = 1;" AS_FORMAT_5,
         "blocks 0 to 0: the stored result differs", 1},
        {"UPDATE outcomes SET ber_high = ber_high / 2 WHERE position = 0;" AS_FORMAT_5,
         "the exported figures differ from the stored blocks", 1},
    };
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        spoil(cases[i].sql);
        assert_status(1, "wavesweep verify results.db --all --repair");
        assert_contains(shell_out(), cases[i].finding);
        assert_status(0,
                      "wavesweep export results.db >csv; grep -c suspect csv | grep -x %d && "
                      "wavesweep report results.db",
                      cases[i].suspects);
        assert_status(0, "wavesweep run " SWEEP " && wavesweep verify results.db --all");
        assert_equals_quiet_run("results.db", SWEEP);
    }
    spoil("UPDATE points SET settings = 'ebn0_db=1' WHERE id = 1");
    assert_status(1, "wavesweep verify results.db");
    assert_contains(shell_err(), "damaged");
    assert_status(1, "wavesweep verify results.db --repair");
    assert_status(0, "wavesweep run " SWEEP " && wavesweep verify results.db");
}

// The betas of a survey come from ws_from_db, whose last bit differed in the program of format 5.
TEST(a_figure_that_differs_in_its_last_bit_is_no_damage) {
#define SURVEY "model=wifi channel=tgax-d snr_db=5 survey_db=2 block_frames=32 frames=32"
#define SCALED_BY(factor)                                                                          \
    "UPDATE time_series SET eesm_beta = eesm_beta * " factor ";"                                   \
    "UPDATE outcomes SET sinr_db_mean = sinr_db_mean * " factor ";" AS_FORMAT_5
    assert_status(0, "wavesweep run " SURVEY " --db sound.db");
    spoil(SCALED_BY("(1 + 3e-16)"));
    assert_status(0, "wavesweep verify results.db --all && wavesweep run " SURVEY);
    assert_contains(shell_err(), "computed 0 blocks");
    spoil(SCALED_BY("(1 + 1e-11)"));
    assert_status(1, "wavesweep verify results.db --all");
    assert_contains(shell_out(), "the exported figures differ");
}

TEST(points_of_another_revision_are_not_taken_for_checked) {
    assert_status(0, "wavesweep run ebn0_db=1,2 --db sound.db");
    spoil("UPDATE points SET revision = 0 WHERE id = 1");
    assert_status(0, "wavesweep verify results.db");
    assert_contains(shell_out(), "1 points cannot be checked: the point is from revision 0");
    spoil("UPDATE points SET revision = 0");
    assert_status(1, "wavesweep verify results.db");
}

TEST(replayed_blocks_list_the_errors_that_the_run_counted) {
    const char *const sweeps[] = {"code=conv ebn0_db=0,2.5", "model=is95 ebn0_db=0,1"};
    for (size_t i = 0; i < WS_COUNT_OF(sweeps); i++) {
        assert_status(0, "wavesweep run %s block_frames=50 frames=150", sweeps[i]);
        assert_status(
            0, "for block in 0 1 2; do wavesweep replay results.db --point 2 --block $block; done |"
               "awk -F, '$1 ~ /[0-9]/ && $1 < 50 { n++; bits += $2 } END { print n \"|\" bits }' "
               ">replayed");
        assert_status(
            0,
            "sqlite3 results.db 'SELECT frame_errors, bit_errors FROM outcomes WHERE position = 1"
            " AND sweep_id = %zu AND frame_errors BETWEEN 5 AND 145' | diff replayed -",
            i + 1);
        assert_status(0,
                      "wavesweep replay results.db --point 2 --block 1 >stored && "
                      "wavesweep replay %s block_frames=50 --point 2 --block 1 | diff stored -",
                      sweeps[i]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(a_sound_database_passes_and_a_sample_is_small),
        scratch_test(any_change_is_found_and_can_be_repaired),
        scratch_test(a_figure_that_differs_in_its_last_bit_is_no_damage),
        scratch_test(points_of_another_revision_are_not_taken_for_checked),
        scratch_test(replayed_blocks_list_the_errors_that_the_run_counted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
