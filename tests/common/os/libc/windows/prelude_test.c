#include "tests/support/check.h"

#include <errno.h>
#include <windows.h>

TEST(aligned_and_plain_memory_are_resized_and_freed_alike) {
    for (size_t bytes = 1; bytes < 3000000; bytes += 1 + bytes / 8) {
        uint8_t *blocks[] = {ws_alloc(bytes, 1), malloc(bytes)};
        assert_int_equal((uintptr_t)blocks[0] % WS_CACHE_LINE_BYTES, 0);
        for (size_t i = 0; i < WS_COUNT_OF(blocks); i++) {
            memset(blocks[i], 7, bytes);
            blocks[i] = bytes % 2 ? ws_resize(blocks[i], 3 * bytes, 1) : blocks[i];
            assert_int_equal(blocks[i][0] + blocks[i][bytes - 1], 14);
            free(blocks[i]);
        }
    }
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    assert_true(HeapValidate((HANDLE)_get_heap_handle(), 0, NULL));
}

TEST(streams_to_memory_keep_every_byte) {
    enum { LINES = 100000 };
    char *outer = NULL, *inner = NULL;
    size_t outer_length = 0, inner_length = 1;
    FILE *to = ws_text_stream_open(&outer, &outer_length);
    ws_text_stream_close(ws_text_stream_open(&inner, &inner_length));
    assert_int_equal(inner_length, 0);
    assert_string_equal(inner, "");
    for (size_t i = 0; i < LINES; i++)
        fprintf(to, "%05zu\x1A%c\n", i, '\0');
    fprintf(to, "%2000s", "end");
    ws_text_stream_close(to);
    assert_int_equal(outer_length, 8 * LINES + 2000);
    assert_memory_equal(outer + (size_t)8 * 54321, "54321\x1A\0\n", 8);
    assert_string_equal(outer + outer_length - 4, " end");
    free(outer);
    free(inner);
}

TEST(names_are_utf8_and_files_are_binary) {
    FILE *file = fopen("\u00FC\u4FE1.txt", "we");
    assert_true(file && fputs("a\n", file) >= 0 && fclose(file) == 0);
    WIN32_FILE_ATTRIBUTE_DATA facts;
    assert_true(GetFileAttributesExW(L"\u00FC\u4FE1.txt", GetFileExInfoStandard, &facts));
    assert_int_equal(facts.nFileSizeLow, 2);
    assert_int_equal(remove("\u00FC\u4FE1.txt"), 0);
    assert_true(!fopen(".", "r") && errno == EISDIR);
    SetEnvironmentVariableW(L"WAVESWEEP_TEST", L"\u4FE1");
    assert_string_equal(getenv("WAVESWEEP_TEST"), "\u4FE1");
    assert_null(getenv("WAVESWEEP_UNSET"));
}

TEST(strings_are_split_and_searched) {
    char text[] = "a,,b", *rest = text;
    assert_string_equal(strsep(&rest, ","), "a");
    assert_string_equal(strsep(&rest, ","), "");
    assert_string_equal(strsep(&rest, ","), "b");
    assert_null(strsep(&rest, ","));
    assert_string_equal(strcasestr("aaBc", "Ab"), "aBc");
    assert_null(strcasestr("aaB", "abc"));
    assert_string_equal(basename("C:\\a/b\\c.ini"), "c.ini");
    assert_string_equal(basename("C:c.ini"), "c.ini");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(aligned_and_plain_memory_are_resized_and_freed_alike),
        cmocka_unit_test(streams_to_memory_keep_every_byte),
        cmocka_unit_test(names_are_utf8_and_files_are_binary),
        cmocka_unit_test(strings_are_split_and_searched),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
