#include "tests/support/check.h"
#include "waveform/dsp/files/constellation_file.h"

static void assert_read_as(const char *text, const char *expected) {
    ws_error_t error;
    char *tidy = ws_file_format_tidy(&ws_constellation_format, text, &error);
    if (!tidy)
        fail_msg("%s\nis refused: %s", text, error.text);
    assert_string_equal(tidy, expected);
    char *again = ws_file_format_tidy(&ws_constellation_format, tidy, &error);
    assert_string_equal(again, expected);
    free(again);
    free(tidy);
}

TEST(every_form_of_complex_points_gives_the_same_file) {
    static const char *const FORMS[] = {
        "0.5,1\n-1.5,2\n1,-1\n0,-2.5\n",
        "   5.0000000e-01   1.0000000e+00\n  -1.5e+00   2e+00\n   1e+00  -1e+00\n  -0  -2.5e+00\n",
        "Var1,Var2\n0.5,1\n-1.5,2\n1,-1\n0,-2.5",
        "My points\n\nQ;I\n1;0,5\n2;-1,5\n-1;1\n-2,5;0\n",
        "# Q I\n1 0.5\n2 -1.5\n-1 1\n-2.5 0\n",
        "0,-2.5,3\n0.5,1,0\n1,-1,2\n-1.5,2,1\n",
        "0 -2.5 11\n0.5 1 00\n1 -1 10\n-1.5 2 01\n",
        "0\t-2.5\t11\n0.5\t1\t0\n1\t-1\t10\n-1.5\t2\t1\n",
        "3.0e+00 0 -2.5\n0.0e+00 0.5 1\n2.0e+00 1 -1\n1.0e+00 -1.5 2\n",
        "Bits,Imag,Real,note\n0b11,-2.5,0,a\n0b00,1,0.5\n0b10,-1,1\n0b01,2,-1.5\n",
        "label,bits,I (V),Q (V)\n3,'11',0,-2.5\n0,'00',0.5,1\n2,'10',1,-1\n1,'01',-1.5,2\n",
        ",re,im\n0,0.5,1\n1,-1.5,2\n2,1,-1\n3,0,-2.5\n",
        "[[ 0.5  1. ]\n [-1.5  2. ]\n [ 1.  -1. ]\n [ 0.  -2.5]]\n",
        "[(0.5, 1), (-1.5, 2), (1, -1), (0, -2.5)]",
        "0.5+1i\n-1.5+2i\n1-i\n-2.5i\n",
        "0.5+1i,-1.5+2i,1-1i,0-2.5i\n",
        "c =\n\n   0.5000 + 1.0000i  -1.5000 + 2.0000i   1.0000 - 1.0000i   0.0000 - 2.5000i\n",
        " (5.0e-01+1.0e+00j)\n (-1.5e+00+2.0e+00j)\n (1.0e+00+-1.0e+00j)\n (0.0e+00-2.5e+00j)\n",
        "[ 0.5+1.j  -1.5+2.j\n  1. -1.j   0. -2.5j]\n",
        "11,-2.5j\n00,0.5+1j\n10,1-1j\n01,-1.5+2j\n",
        "point,label\n-2.5j,3\n0.5+1j,0\n1-1j,2\n-1.5+2j,1\n"};
    for (size_t i = 0; i < WS_COUNT_OF(FORMS); i++)
        assert_read_as(FORMS[i], "I,Q\n0.5,1\n-1.5,2\n1,-1\n0,-2.5\n");
}

TEST(every_form_of_real_points_gives_the_same_file) {
    static const char *const FORMS[] = {"-3\n-1\n3\n1\n", "-3,-1,3,1", "levels\n-3\n-1\n3\n1\n",
                                        "-3,0\n-1,0\n3,0\n1,0\n",
                                        "label,amplitude\n0,-3\n1,-1\n3,1\n2,3\n"};
    for (size_t i = 0; i < WS_COUNT_OF(FORMS); i++)
        assert_read_as(FORMS[i], "I,Q\n-3,0\n-1,0\n3,0\n1,0\n");
}

TEST(the_leftmost_bit_of_a_label_is_sent_first) {
    ws_error_t error;
    ws_constellation_file_t *file =
        ws_constellation_format.read("1,1,00\n1,-1,01\n-1,1,10\n-1,-1,11\n", &error);
    assert_non_null(file);
    const uint32_t bits[] = {WS_ALL_FRAMES, 0};
    static ws_symbols_t symbols;
    ws_constellation_map(file->constellation, bits, 1, &symbols);
    assert_true(symbols.i[0] < 0 && symbols.q[0] > 0);
    ws_constellation_format.destroy(file);
}

TEST(ambiguous_and_faulty_files_are_refused) {
    static const char *const CASES[][2] = {
        {"", "no points"},
        {"1,1\n1,-1\n-1,1\n", "lines 1 to 3 have 3"},
        {"0,-3\n1,-1\n2,3\n3,1\n", "points on the real axis"},
        {"1,-3\n2,-1\n3,3\n4,1\n", "points on the real axis"},
        {"-1,5\n-0,5\n0,5\n1,5\n", "points on the real axis"},
        {"0,1,3\n1,5,2\n2,-1,1\n3,4,0\n", "the first or the last column"},
        {"1,1,1\n1,-1,2\n-1,1,3\n-1,-1,4\n", "line 4: '4' is no label"},
        {"1,1,0\n1,-1,1\n-1,1,1\n-1,-1,3\n", "occurs twice"},
        {"1,1,-1,-1\n1,-1,1,-1\n", "one point on each line"},
        {"1+1i,1-1i\n-1+1i,-1-1i\n", "is no label"},
        {"1,1,1,-1,-1,1,-1,-1\n", "is also on line 1"},
        {"1,1\n1,-1\n-1\n-1,-1\n", "line 3: it has 1 values"},
        {"I,Q\n1,1\n1,x\n-1,1\n-1,-1\n", "line 3: 'x' is no number"},
        {"1+1i\n1-1i\n-1+1i\n1+1i\n", "line 4: the point (1, 1) is also on line 1"},
        {"r,phase\n1,45\n1,135\n1,-45\n1,-135\n", "not by their phase"},
        {"# radius angle\n1,0.7\n1,2.3\n1,-0.7\n1,-2.3\n", "not by their phase"},
        {"a,b\n1,1\n1,-1\n-1,1\n-1,-1\n", "are unknown"},
        {"b0,b1,I,Q\n1,1,1,1\n1,0,1,-1\n0,1,-1,1\n0,0,-1,-1\n", "may hold labels"},
        {"I,Q\n1,1,3\n1,-1,2\n-1,1,1\n-1,-1,0\n", "has 2 headings"},
        {"I,Q,prob\n1,1,.4\n1,-1,.4\n-1,1,.1\n-1,-1,.1\n", "equally likely"},
        {"label,bits,I,Q\n0,1,1,0\n1,0,-1,0\n", "labels differ"},
        {"I\tQ\n1,024\t0\n512\t0\n", "decimals or thousands"},
        {"I,Q\n(1.5),1\n2,1\n", "'(1.5)' is no number"},
        {"I,Q\n1e300,0\n-1e300,0\n", "finite"}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        ws_error_t error = {0};
        if (ws_constellation_format.read(CASES[i][0], &error))
            fail_msg("%s\nis taken", CASES[i][0]);
        assert_contains(error.text, CASES[i][1]);
    }
}

TEST(a_long_row_is_not_cut_short) {
    char text[8 * 512] = "";
    for (size_t k = 0, length = 0; k < 512; k++)
        length += (size_t)snprintf(text + length, sizeof text - length, "%zu+1i,", k);
    ws_error_t error;
    assert_null(ws_constellation_format.read(text, &error));
    assert_contains(error.text, "too long");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_form_of_complex_points_gives_the_same_file),
        cmocka_unit_test(every_form_of_real_points_gives_the_same_file),
        cmocka_unit_test(the_leftmost_bit_of_a_label_is_sent_first),
        cmocka_unit_test(ambiguous_and_faulty_files_are_refused),
        cmocka_unit_test(a_long_row_is_not_cut_short),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
