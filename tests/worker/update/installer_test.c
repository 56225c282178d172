// The steps of an update on a simulated disk, which can fail or lose its power at any of them, and
// on the real one under kills.
#include "common/os/clock.h"
#include "common/os/file_steps.h"
#include "protocol/wire.h"
#include "tests/support/check.h"
#include "tests/support/releases.h"
#include "tests/support/shell.h"
#include "worker/update/installer.h"

#include <unistd.h>

#define PROGRAM "wavesweep"

enum { PROGRAM_BYTES = 1000, MAX_FILES = 16, MAX_NAMES = 4, MAX_STATES = 32, NOW_S = 1800000000 };
static const int64_t DAY_S = 86400;

typedef struct {
    uint8_t bytes[PROGRAM_BYTES];
    size_t length;
    bool is_synced, is_program;
} file_t;

typedef struct {
    char names[MAX_NAMES][32];
    file_t *files[MAX_NAMES]; // NULL where the place is free
} folder_t;

// After a power cut the folder may be in any state that it has had since it was last synced, and a
// file that was never synced is empty.
static struct {
    file_t files[MAX_FILES];
    size_t file_count;
    folder_t now, states[MAX_STATES];
    size_t state_count;
    size_t steps, failing_step;
    bool stays_down; // after that step, as without power
} disk;

static ws_buffer_t older, newer;
static ws_release_t release;

static file_t **place_of(folder_t *folder, const char *name) {
    size_t i = 0;
    while (*folder->names[i] && strcmp(folder->names[i], name) != 0)
        assert_true(++i < MAX_NAMES);
    snprintf(folder->names[i], sizeof folder->names[i], "%s", name);
    return &folder->files[i];
}

static bool takes_step(void) {
    disk.steps++;
    errno = ENOSPC;
    return disk.stays_down ? disk.steps < disk.failing_step : disk.steps != disk.failing_step;
}

static void note_state(void) {
    assert_true(disk.state_count < MAX_STATES);
    disk.states[disk.state_count++] = disk.now;
}

static bool read_whole(const char *path, size_t max_bytes, ws_buffer_t *contents) {
    const file_t *file = *place_of(&disk.now, path);
    if (!takes_step() || !file || file->length > max_bytes)
        return false;
    ws_buffer_append(contents, file->bytes, file->length);
    return true;
}

// The write that fails gets half-way.
static bool write_new(const char *path, ws_reader_t bytes, bool is_program) {
    const bool ok = takes_step();
    if (!ok && disk.steps != disk.failing_step)
        return false;
    assert_true(disk.file_count < MAX_FILES);
    file_t *file = *place_of(&disk.now, path) = &disk.files[disk.file_count++];
    *file = (file_t){.length = ok ? bytes.left : bytes.left / 2, .is_program = is_program};
    memcpy(file->bytes, bytes.bytes, file->length);
    note_state();
    return ok;
}

static bool sync_file(const char *path) {
    return takes_step() && ((*place_of(&disk.now, path))->is_synced = true);
}

static bool rename_file(const char *from, const char *to) {
    if (!takes_step())
        return false;
    *place_of(&disk.now, to) = *place_of(&disk.now, from);
    *place_of(&disk.now, from) = NULL;
    note_state();
    return true;
}

static bool sync_name(const char *path) {
    (void)path;
    if (!takes_step())
        return false;
    disk.state_count = 0;
    note_state();
    return true;
}

static void remove_file(const char *path) {
    if (!takes_step())
        return;
    *place_of(&disk.now, path) = NULL;
    note_state();
}

static const ws_disk_t SIMULATED = {read_whole,  write_new, sync_file,
                                    rename_file, sync_name, remove_file};

static void reset_disk(size_t failing_step, bool stays_down) {
    memset(&disk, 0, sizeof disk);
    assert_true(write_new(PROGRAM, ws_reader_of(&older), true) && sync_file(PROGRAM) &&
                sync_name(PROGRAM));
    disk.steps = 0;
    disk.failing_step = failing_step;
    disk.stays_down = stays_down;
}

static void cut_power(size_t state) {
    disk.now = disk.states[state];
    disk.state_count = disk.failing_step = disk.stays_down = 0;
    for (file_t *file = disk.files; file < disk.files + disk.file_count; file++)
        file->length *= file->is_synced;
}

static bool is_installed(const ws_buffer_t *program) {
    const file_t *file = *place_of(&disk.now, PROGRAM);
    return file && file->is_program &&
           ws_reader_equal((ws_reader_t){file->bytes, file->length}, ws_reader_of(program));
}

typedef struct {
    bool was_tried, is_in_place;
    ws_error_t note;
} outcome_t;

// Does what a worker does from its start on, with a trial that is passed or failed.
static outcome_t update(const ws_disk_t *on, bool passes, ws_blame_t blame, int64_t now_s) {
    outcome_t outcome = {0};
    ws_installer_t *installer = ws_installer_new(PROGRAM, on);
    assert_true(ws_installer_tidy(installer, &outcome.note));
    outcome.was_tried =
        ws_installer_is_ready_for(installer, &release, now_s, &outcome.note) &&
        ws_installer_stage(installer, &release, ws_reader_of(&newer), now_s, &outcome.note);
    if (outcome.was_tried) {
        ws_error_set(&outcome.note, NULL, "it is bad");
        outcome.is_in_place = passes && ws_installer_commit(installer, &outcome.note);
        if (!outcome.is_in_place)
            ws_installer_abandon(installer, blame, now_s, &outcome.note);
    }
    ws_installer_destroy(installer);
    return outcome;
}

static size_t steps_of_update(bool passes) {
    reset_disk(0, false);
    assert_int_equal(update(&SIMULATED, passes, WS_BLAME_CIRCUMSTANCES, NOW_S).is_in_place, passes);
    assert_true(disk.steps > 12);
    return disk.steps;
}

static void assert_recovers(void) {
    assert_true(update(&SIMULATED, true, WS_BLAME_CIRCUMSTANCES, NOW_S + 60).is_in_place);
    assert_true(is_installed(&newer));
    for (size_t i = 1; i < MAX_NAMES; i++)
        assert_null(disk.now.files[i]);
}

TEST(a_power_cut_at_any_step_leaves_a_whole_program_that_has_worked) {
    for (int passes = 0; passes < 2; passes++)
        for (size_t step = 1, last = steps_of_update(passes) + 1; step <= last; step++)
            for (size_t state = 0, states = 1; state < states; state++) {
                reset_disk(step, true);
                const outcome_t outcome = update(&SIMULATED, passes, WS_BLAME_CIRCUMSTANCES, NOW_S);
                states = disk.state_count;
                cut_power(state);
                assert_true(is_installed(&older) || (passes && is_installed(&newer)));
                if (passes && step == last)
                    assert_true(is_installed(&newer));
                // A trial that brings the machine down must have been counted.
                if (outcome.was_tried && is_installed(&older))
                    assert_false(update(&SIMULATED, true, WS_BLAME_PROGRAM, NOW_S).was_tried);
                assert_recovers();
            }
}

TEST(a_failure_of_any_one_step_is_told_and_does_no_harm) {
    size_t failures = 0;
    for (size_t step = 1, last = steps_of_update(true); step <= last; step++) {
        reset_disk(step, false);
        const outcome_t outcome = update(&SIMULATED, true, WS_BLAME_CIRCUMSTANCES, NOW_S);
        assert_true(is_installed(outcome.is_in_place ? &newer : &older));
        if (!outcome.is_in_place) {
            assert_contains(outcome.note.text, outcome.was_tried ? "went back from 2.0.0+1 for now"
                                                                 : "No space left on device");
            assert_null(*place_of(&disk.now, PROGRAM ".trial"));
            failures++;
        }
        disk.failing_step = 0;
        assert_recovers();
    }
    assert_true(failures >= 7);
}

// Counts the trials in a week in which a worker starts afresh every minute.
static size_t trials_in_a_week(ws_blame_t blame, int64_t *last_s) {
    reset_disk(0, false);
    size_t trials = 0;
    for (int64_t s = 0; s < 7 * DAY_S; s += s < 3600 ? 60 : 3600) {
        if (update(&SIMULATED, false, blame, NOW_S + s).was_tried) {
            trials++;
            *last_s = s;
            const file_t record = **place_of(&disk.now, PROGRAM ".trials");
            reset_disk(0, false);
            write_new(PROGRAM ".trials", (ws_reader_t){record.bytes, record.length}, false);
        }
        disk.state_count = 0;
    }
    return trials;
}

TEST(a_bad_program_is_tried_once_and_a_doubtful_one_ever_more_rarely) {
    int64_t last_s = 0;
    assert_int_equal(trials_in_a_week(WS_BLAME_PROGRAM, &last_s), 1);
    assert_string_equal(update(&SIMULATED, true, WS_BLAME_PROGRAM, 2 * (int64_t)NOW_S).note.text,
                        "went back from 2.0.0+1: it is bad");
    for (ws_blame_t blame = WS_BLAME_CIRCUMSTANCES; blame <= WS_BLAME_UNCLEAR; blame++) {
        assert_in_range(trials_in_a_week(blame, &last_s), 7, 14);
        assert_true(last_s >= 6 * DAY_S);
    }
    // A clock that was a year ahead does not bar it for a year.
    assert_true(update(&SIMULATED, true, WS_BLAME_PROGRAM, NOW_S - 365 * DAY_S).is_in_place);
}

TEST(a_record_of_format_1_bars_only_its_own_program) {
    ws_buffer_t program = {0}, text = {0};
    assert_true(
        ws_file_read_whole(WS_SOURCE_DIR "/tests/fixtures/update-1/program", 1000, &program) &&
        ws_file_read_whole(WS_SOURCE_DIR "/tests/fixtures/update-1/wavesweep.trials", 1000, &text));
    const ws_release_t barred = release_of(&program);
    ws_trial_record_t record = ws_trial_record_parse(ws_reader_of(&text), &barred);
    assert_false(ws_trial_record_allows(&record, NOW_S));
    assert_memory_equal(ws_trial_record_format(&record).text, text.bytes, text.length);
    record = ws_trial_record_parse(ws_reader_of(&text), &release);
    assert_true(ws_trial_record_allows(&record, NOW_S));
    ws_buffer_clear(&program);
    ws_buffer_clear(&text);
}

TEST(two_workers_of_one_file_take_turns_and_never_lower_its_version) {
    write_program(PROGRAM, ws_buffer_copy_of(ws_reader_of(&older)));
    ws_installer_t *first = ws_installer_new(PROGRAM, &ws_real_disk);
    ws_error_t error;
    assert_true(ws_installer_stage(first, &release, ws_reader_of(&newer), NOW_S, &error));
    assert_contains(update(&ws_real_disk, true, WS_BLAME_PROGRAM, NOW_S).note.text,
                    "waiting for another worker");
    assert_true(ws_installer_commit(first, &error));
    assert_true(update(&ws_real_disk, true, WS_BLAME_PROGRAM, NOW_S).is_in_place);

    assert_true(ws_installer_stage(first, &release, ws_reader_of(&newer), NOW_S, &error));
    write_program(PROGRAM, stamped_bytes("3.0.0+1", "linux-x86_64", PROGRAM_BYTES));
    assert_false(ws_installer_commit(first, &error));
    ws_installer_destroy(first);
    assert_contains(update(&ws_real_disk, true, WS_BLAME_PROGRAM, NOW_S + 60).note.text,
                    "has the newer version 3.0.0+1");
}

TEST(a_program_that_changes_during_its_trial_is_not_put_in_place) {
    write_program(PROGRAM, ws_buffer_copy_of(ws_reader_of(&older)));
    ws_installer_t *installer = ws_installer_new(PROGRAM, &ws_real_disk);
    ws_error_t error;
    assert_true(ws_installer_stage(installer, &release, ws_reader_of(&newer), NOW_S, &error));
    assert_status(0, "cp " PROGRAM " before && echo >>%s", ws_installer_staged_path(installer));
    assert_false(ws_installer_commit(installer, &error));
    assert_status(0, "cmp " PROGRAM " before");
    ws_installer_destroy(installer);
}

static bool file_equals(const char *path, const ws_buffer_t *expected) {
    ws_buffer_t found = {0};
    const bool equal = access(path, X_OK) == 0 && ws_file_read_whole(path, SIZE_MAX, &found) &&
                       ws_reader_equal(ws_reader_of(&found), ws_reader_of(expected));
    ws_buffer_clear(&found);
    return equal;
}

TEST(real_kills_at_seeded_moments_leave_the_old_or_the_new_program) {
    unsigned seed = 1;
    size_t olds = 0, news = 0;
    // The range of the moments follows the disk's speed, so that they fall on both sides of the
    // swap.
    for (int64_t round = 0, range_us = 2000; olds < 20 || news < 20; round++) {
        assert_true(round < 2000);
        write_program(PROGRAM, ws_buffer_copy_of(ws_reader_of(&older)));
        const pid_t child = fork();
        if (child == 0)
            _exit(
                !update(&ws_real_disk, true, WS_BLAME_PROGRAM, NOW_S + DAY_S * round).is_in_place);
        ws_clock_sleep_us(rand_r(&seed) % range_us);
        kill(child, SIGKILL);
        assert_int_not_equal(finish(child), 1);
        const bool is_new = file_equals(PROGRAM, &newer);
        assert_true(is_new || file_equals(PROGRAM, &older));
        news += is_new;
        olds += !is_new;
        range_us += (is_new ? -range_us : range_us) / 5;
    }
}

int main(void) {
    ws_wire_init();
    older = stamped_bytes("1.0.0+1", "linux-x86_64", PROGRAM_BYTES);
    newer = stamped_bytes("2.0.0+1", "linux-x86_64", PROGRAM_BYTES);
    release = release_of(&newer);
    const struct CMUnitTest tests[] = {
        scratch_test(a_power_cut_at_any_step_leaves_a_whole_program_that_has_worked),
        scratch_test(a_failure_of_any_one_step_is_told_and_does_no_harm),
        scratch_test(a_bad_program_is_tried_once_and_a_doubtful_one_ever_more_rarely),
        scratch_test(a_record_of_format_1_bars_only_its_own_program),
        scratch_test(two_workers_of_one_file_take_turns_and_never_lower_its_version),
        scratch_test(a_program_that_changes_during_its_trial_is_not_put_in_place),
        scratch_test(real_kills_at_seeded_moments_leave_the_old_or_the_new_program),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
