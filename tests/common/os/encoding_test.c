#include "common/os/encoding.h"
#include "tests/support/check.h"

#define BYTES(literal) literal, sizeof(literal) - 1

typedef struct {
    ws_encoding_t encoding;
    const char *bytes;
    size_t length;
    const char *text; // NULL if the bytes are none
} sample_t;

static const sample_t SAMPLES[] = {
    {WS_UTF_8, BYTES(""), ""},
    {WS_UTF_8, BYTES("\xEF\xBB\xBFx\xF0\x9F\x93\xA1"), "\uFEFFx\U0001F4E1"},
    {WS_UTF_8, BYTES("x\xB5y"), NULL},
    {WS_UTF_8, BYTES("x\xC3"), NULL},
    {WS_UTF_8, BYTES("\xED\xA0\x80"), NULL},
    {WS_UTF_8, BYTES("x\0y"), NULL},
    {WS_WINDOWS_1252, BYTES("\xB5s \x80\x96"), "\u00B5s \u20AC\u2013"},
    {WS_WINDOWS_1252, BYTES("x\x81"), NULL},
    {WS_UTF_16LE, BYTES("\xFF\xFEx\0\x3D\xD8\xE1\xDC"), "\uFEFFx\U0001F4E1"},
    {WS_UTF_16BE, BYTES("\0x\x22\x12"), "x\u2212"},
    {WS_UTF_16LE, BYTES("x\0y"), NULL},
    {WS_UTF_16LE, BYTES("\x3D\xD8x\0"), NULL},
    {WS_UTF_32LE, BYTES("x\0\0\0\xE1\xF4\1\0"), "x\U0001F4E1"},
    {WS_UTF_32BE, BYTES("\0\0\0x\0\0\x22\x12"), "x\u2212"},
    {WS_UTF_32BE, BYTES("\0\0\xD8\x3D\0\0\xDC\xE1"), NULL},
    {WS_UTF_32BE, BYTES("\0\x11\0\0"), NULL},
};

TEST(text_is_converted_and_all_else_is_refused) {
    for (size_t i = 0; i < WS_COUNT_OF(SAMPLES); i++) {
        const sample_t *sample = &SAMPLES[i];
        char *text = ws_encoding_to_utf8(sample->encoding, sample->bytes, sample->length);
        if (!text != !sample->text || (text && strcmp(text, sample->text) != 0))
            fail_msg("sample %d gives %s", (int)i, text ? text : "nothing");
        free(text);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(text_is_converted_and_all_else_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
