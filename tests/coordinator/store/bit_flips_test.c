// Flips single bits of a database's file. Each must be harmless or reported.
#include "common/text.h"
#include "coordinator/store/checks/audit.h"
#include "coordinator/store/record.h"
#include "report/render.h"
#include "tests/support/check.h"
#include "tests/support/shell.h"
#include "tests/support/toy_model.h"

#include <unistd.h>

enum { SEED = 6, MOST_BYTES = 1 << 20 };

static uint8_t sound[MOST_BYTES];
static size_t sound_length;
static unsigned short generator[3];

static void keep_sound(void) {
    FILE *file = fopen("test.db", "rb");
    sound_length = fread(sound, 1, sizeof sound, file);
    fclose(file);
    assert_between(sound_length, 1, MOST_BYTES - 1);
    memcpy(generator, (const unsigned short[]){SEED, 0, 0}, sizeof generator);
}

static size_t draw(size_t end) {
    return (size_t)nrand48(generator) % end;
}

static void write_flipped(size_t bit) {
    unlink("test.db");
    FILE *file = fopen("test.db", "wb");
    sound[bit / 8] ^= 1U << bit % 8;
    assert_int_equal(fwrite(sound, 1, sound_length, file), sound_length);
    sound[bit / 8] ^= 1U << bit % 8;
    fclose(file);
}

// Returns NULL if the export is refused.
static char *export_of(sqlite3_int64 sweep_id, ws_verb_t form) {
    ws_error_t error;
    ws_database_t *database = ws_database_open_reader("test.db", &error);
    char *text = NULL;
    size_t length = 0;
    FILE *memory = ws_text_stream_open(&text, &length);
    const ws_selection_t selection = {.sweep_ids = &sweep_id, .sweep_count = 1};
    const bool ok = database && ws_render(memory, database, &selection, form, &error);
    ws_text_stream_close(memory);
    ws_database_close(database);
    if (!ok)
        free(text);
    return ok ? text : NULL;
}

// Most of a page is unused, and zero.
static size_t draw_used_bit(void) {
    size_t byte = 0;
    do
        byte = draw(sound_length - 2);
    while (sound[byte] == 0 && sound[byte + 2] == 0);
    return 8 * byte + draw(8);
}

TEST(a_flip_anywhere_in_the_file_leaves_an_export_as_it_was_or_stops_it) {
    assert_status(0, "cat " WS_SOURCE_DIR "/tests/fixtures/database-6.sqlite >test.db");
    keep_sound();
    static const struct {
        sqlite3_int64 sweep_id;
        ws_verb_t form;
    } EXPORTS[] = {
        {1, WS_VERB_CSV}, {2, WS_VERB_CSV}, {2, WS_VERB_HISTOGRAMS_CSV}, {2, WS_VERB_SERIES_CSV}};
    for (size_t i = 0; i < WS_COUNT_OF(EXPORTS); i++) {
        write_flipped(8 * sound_length); // beyond its end
        char *expected = export_of(EXPORTS[i].sweep_id, EXPORTS[i].form);
        assert_non_null(expected);
        enum { TRIALS = 250 };
        int refused = 0;
        for (int trial = 0; trial < TRIALS; trial++) {
            const size_t bit = draw_used_bit();
            write_flipped(bit);
            char *text = export_of(EXPORTS[i].sweep_id, EXPORTS[i].form);
            if (text && strcmp(text, expected) != 0)
                fail_msg("bit %zu changes export %zu unnoticed", bit, i);
            refused += !text;
            free(text);
        }
        assert_between(refused, 10, TRIALS - 10);
        free(expected);
    }
}

// Returns whether it came to its end, which must then be the right one.
static bool run(ws_stop_rule_t rule) {
    ws_error_t error;
    ws_database_t *database = ws_database_open_writer("test.db", &error);
    if (!database)
        return false;
    ws_sweep_t *sweep = toy_sweep((const double[]){0.3, 0.5}, 2, rule);
    ws_record_t *record = ws_record_new(database, sweep);
    ws_job_t *job = ws_job_new(sweep, ws_record_storage(record));
    while (ws_job_open_count(job) > 0)
        toy_advance(job, 40);
    assert_true(toy_job_is_right(job));
    const bool ok = ws_database_commit(database, &error);
    ws_job_destroy(job);
    ws_record_destroy(record);
    ws_sweep_destroy(sweep);
    ws_database_close(database);
    return ok;
}

static bool does_verify_object(void) {
    ws_error_t error;
    ws_database_t *database = ws_database_open_reader("test.db", &error);
    ws_audit_t *audit = ws_audit_new(database, toy_models, 0);
    const ws_findings_t *findings = ws_audit_findings(audit);
    bool objects = !ws_database_is_ok(database, &error);
    for (size_t i = 0; i < findings->point_count; i++)
        objects |= findings->points[i].damaged_prefixes > 0 || findings->points[i].how;
    ws_audit_destroy(audit);
    ws_database_close(database);
    return objects;
}

// In the file, a row has its point's id and its count of blocks, the tally, and then the digest.
static size_t draw_bit_of_prefix(size_t point_id, size_t blocks) {
    ws_hash_t digest;
    assert_status(0,
                  "sqlite3 sound.db 'SELECT hex(digest) FROM blocks WHERE point_id = %zu"
                  " AND blocks = %zu' | tr -d '\\n'",
                  point_id, blocks);
    assert_true(ws_hash_parse(&digest, shell_out()));
    const uint8_t *found = memmem(sound, sound_length, &digest, sizeof digest);
    assert_non_null(found);
    const size_t before = 2 + TOY_CELLS * sizeof(ws_cell_t);
    return 8 * ((size_t)(found - sound) - before) + draw(8 * (before + sizeof digest));
}

TEST(a_flip_in_a_stored_prefix_is_found_and_never_reaches_an_extended_point) {
    enum { FRAMES = 12 };
    assert_true(run((ws_stop_rule_t){.frames = FRAMES, .max_frames = FRAMES}));
    assert_false(does_verify_object());
    assert_status(0, "cp test.db sound.db");
    keep_sound();
    const ws_stop_rule_t rules[] = {{.frames = 20, .max_frames = 20},
                                    {.min_frame_errors = 3, .max_frames = 100},
                                    {.precision = 0.7, .max_frames = 100}};
    for (size_t trial = 0; trial < 60; trial++) {
        write_flipped(draw_bit_of_prefix(1 + draw(2), trial % 2 ? FRAMES : 1 + draw(FRAMES)));
        assert_true(does_verify_object());
        assert_true(run(rules[trial % WS_COUNT_OF(rules)]));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(a_flip_anywhere_in_the_file_leaves_an_export_as_it_was_or_stops_it),
        scratch_test(a_flip_in_a_stored_prefix_is_found_and_never_reaches_an_extended_point),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
