#include "coordinator/server/model_check.h"
#include "protocol/model_listing.h"
#include "tests/support/check.h"
#include "waveform/registry.h"
#include "waveform/runtime/runner.h"

static const char *const THREE[] = {"ebn0_db=1", "ebn0_db=2", "ebn0_db=3", NULL};
static const char *const TWO[] = {"ebn0_db=1", "ebn0_db=2", NULL};
static const char *const OTHER_TWO[] = {"ebn0_db=1", "ebn0_db=3", NULL};

// Model link as a version with these probes has it.
typedef struct {
    ws_model_t model;
    ws_answers_t answers;
} version_t;

static void make_version(version_t *version, const char *const *probes) {
    ws_error_t error;
    version->model = *ws_model_find(ws_models, "link", &error);
    version->model.probes = probes;
    assert_true(ws_runner_answers(&version->model, &version->answers, &error));
    version->model.known_answer = version->answers.last.text;
}

// Returns how many models the worker lacks, or -1 if it is refused.
static int check_listing(const char *const *coordinator_probes, const char *listing) {
    version_t own;
    make_version(&own, coordinator_probes);
    const ws_model_t *const models[] = {&own.model, NULL};
    ws_model_check_t *check = ws_model_check_new(models);
    ws_lacking_models_t lacking;
    ws_error_t error;
    const bool ok = ws_model_check_worker(check, listing, &lacking, &error);
    ws_model_check_destroy(check);
    free(lacking.models);
    return ok ? (int)lacking.count : -1;
}

static int check_worker(const char *const *coordinator_probes, const char *const *worker_probes,
                        uint32_t later_revisions) {
    version_t worker;
    make_version(&worker, worker_probes);
    ws_buffer_t listing = {0};
    ws_model_listing_add(&listing, "unheard-of", 1, "00", NULL, 0);
    ws_model_listing_add(&listing, "link", worker.model.revision + later_revisions,
                         worker.answers.last.text, worker.answers.after_probe,
                         worker.answers.count);
    ws_buffer_append(&listing, "", 1);
    const int outcome = check_listing(coordinator_probes, (const char *)listing.bytes);
    ws_buffer_clear(&listing);
    return outcome;
}

TEST(either_side_may_have_added_probes) {
    assert_int_equal(check_worker(TWO, TWO, 0), 0);
    assert_int_equal(check_worker(TWO, THREE, 0), 0);
    assert_int_equal(check_worker(THREE, TWO, 0), 0);
}

TEST(agreeing_on_the_first_probe_only_is_not_enough) {
    assert_int_equal(check_worker(THREE, OTHER_TWO, 0), -1);
    assert_int_equal(check_worker(OTHER_TWO, THREE, 0), -1);
}

TEST(another_revision_or_a_missing_model_is_sat_out) {
    assert_int_equal(check_worker(TWO, OTHER_TWO, 1), 1);
    assert_int_equal(check_listing(TWO, " is95 1 00"), 1);
    assert_int_equal(check_listing(TWO, ""), 1);
}

TEST(an_empty_or_wrong_answer_is_refused) {
    ws_error_t error;
    const char *const answers[] = {"", " ", " wrong", " /", " //"};
    for (size_t i = 0; i < WS_COUNT_OF(answers); i++) {
        char listing[64];
        snprintf(listing, sizeof listing, " link %u%s",
                 ws_model_find(ws_models, "link", &error)->revision, answers[i]);
        assert_int_equal(check_listing(TWO, listing), -1);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(either_side_may_have_added_probes),
        cmocka_unit_test(agreeing_on_the_first_probe_only_is_not_enough),
        cmocka_unit_test(another_revision_or_a_missing_model_is_sat_out),
        cmocka_unit_test(an_empty_or_wrong_answer_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
