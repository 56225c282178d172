#include "seedtable/table.h"
#include "tests/support/check.h"
#include "tests/support/ring_model.h"
#include "waveform/registry.h"
#include "waveform/runtime/user/description.h"

static ws_description_t description;
static ws_error_t error;

static bool read_back(ws_reader_t list) {
    ws_buffer_clear(&description.texts);
    memset(&description, 0, sizeof description);
    return ws_description_read(&description, list, &error);
}

static bool travels(const ws_model_t *model) {
    ws_buffer_t list = {0}, again = {0};
    ws_description_write(model, &list);
    const bool ok = read_back(ws_reader_of(&list));
    if (ok) {
        description.model.plan = description.is_coupled ? model->plan : NULL;
        description.model.theory = description.has_theory ? model->theory : NULL;
        ws_description_write(&description.model, &again);
        assert_true(ws_reader_equal(ws_reader_of(&list), ws_reader_of(&again)));
    }
    ws_buffer_clear(&list);
    ws_buffer_clear(&again);
    return ok;
}

TEST(the_built_in_models_could_be_plug_ins) {
    static const char *const NAMES[] = {"link", "is95", "wifi"};
    for (size_t i = 0; i < WS_COUNT_OF(NAMES); i++) {
        const ws_model_t *model = ws_model_find(ws_models, NAMES[i], &error);
        assert_string_equal(travels(model) ? "" : error.text, "");
        assert_int_equal(description.model.param_count, model->param_count);
    }
    assert_true(travels(&ring_model) && description.is_coupled);
}

TEST(what_the_farm_could_not_rely_on_is_refused) {
    const struct {
        ws_param_t param;
        ws_field_t field;
        const char *message;
    } cases[] = {
        {{.name = "Snr", .max = 1}, {.name = "f"}, "'Snr' cannot be a name"},
        {{.name = "a\"b", .max = 1}, {.name = "f"}, "cannot be a name"},
        {{.name = "p"}, {.name = "f"}, "p has no range"},
        {{.name = "p", .type = WS_PARAM_CHOICE}, {.name = "f"}, "a choice needs"},
        {{.name = "p", .max = 1, .needs = "q"}, {.name = "f"}, "no parameter before it"},
        {{.name = "p", .max = 1, .default_text = "2"}, {.name = "f"}, "a default is wrong"},
        {{.name = "p", .max = 1}, {.name = NULL}, "'' cannot be a name"},
        {{.name = "p", .max = 1}, {.name = "f", .type = WS_FIELD_HISTOGRAM}, "histogram f needs"},
    };
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        assert_false(
            travels(&(ws_model_t){.name = "m",
                                  .params = &cases[i].param,
                                  .param_count = 1,
                                  .layout = {.fields = &cases[i].field, .field_count = 1}}));
        assert_contains(error.text, cases[i].message);
    }
}

TEST(a_damaged_description_is_refused_or_usable) {
    ws_buffer_t list = {0};
    ws_description_write(ws_model_find(ws_models, "link", &error), &list);
    ws_xoshiro_t random = ws_seed_entry(1, 0);
    size_t usable = 0;
    for (size_t round = 0; round < 3000; round++) {
        ws_buffer_t damaged = ws_buffer_copy_of(ws_reader_of(&list));
        damaged.bytes[ws_xoshiro_next(&random) % list.length] = "\0009-a"[round % 5];
        damaged.length -= round % 7 ? 0 : ws_xoshiro_next(&random) % list.length;
        if (read_back(ws_reader_of(&damaged))) {
            ws_params_t *params = ws_params_new(description.params, description.model.param_count);
            ws_params_apply_defaults(params);
            ws_params_destroy(params);
            usable++;
        }
        ws_buffer_clear(&damaged);
    }
    assert_in_range(usable, 100, 2900);
    ws_buffer_clear(&list);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_built_in_models_could_be_plug_ins),
        cmocka_unit_test(what_the_farm_could_not_rely_on_is_refused),
        cmocka_unit_test(a_damaged_description_is_refused_or_usable),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
