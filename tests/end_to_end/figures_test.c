// Figures for a paper: the options of plot, and the files that it writes.
#include "tests/support/check.h"
#include "tests/support/shell.h"

#define QUICK " frames=1 block_frames=32 --workers 1"
#define PLOT "wavesweep plot results.db "
#define TEXTS_OF                                                                                   \
    "python3 -c 'import sys, xml.etree.ElementTree as t; [print(\"\".join(e.itertext()).strip())"  \
    " for e in t.parse(sys.argv[1]).findall(\".//{*}text\")]' "

static void run_two_curves(void) {
    assert_status(0, "wavesweep run modulation=bpsk,16qam ebn0_db=0,2,4" QUICK);
    write_file("lab.csv", "Eb/N0 (dB);BER (%)\n1;6,1\n3;2,5\n");
}

TEST(a_picture_has_its_size_and_the_users_text) {
    run_two_curves();
    assert_status(
        0, PLOT
        "-o p.svg --size 8.8x6.6cm --font Times,9 --title '' --xlabel 'x_1 `touch ran` @a'"
        " --y-label '\"y\" \\' --x-range 1:3 --y-range 1e-3: --legend 'A, 1;B^2' --overlay lab.csv"
        " && test ! -e ran && grep 'width=\"88mm\" height=\"66mm\"' p.svg"
        " && grep -m1 'font-family=\"Times\" *font-size=\"12.00\"' p.svg && " TEXTS_OF "p.svg");
    static const char *const PARTS[] = {"\nx_1 `touch ran` @a\n",
                                        "\n\"y\" \\\n",
                                        "\nA, 1\n",
                                        "\nB^2\n",
                                        "\nlab\n",
                                        "\n2.5\n",
                                        "\n10-3\n"};
    for (size_t i = 0; i < WS_COUNT_OF(PARTS); i++)
        assert_contains(shell_out(), PARTS[i]);
    assert_null(strstr(shell_out(), "model=link"));
    assert_null(strstr(shell_out(), "\n4\n"));
    // The width and the height, and after the header the pixels per metre.
    assert_status(0, PLOT "-o p.png --size 2x1.5in --font 6 --legend-position none && od -An -tu4 "
                          "--endian=big -j16 -N8 p.png"
                          " | xargs && od -An -tu4 --endian=big -j41 -N4 p.png | xargs");
    assert_string_equal(shell_out(), "1200 900\n23622\n");
}

TEST(the_data_and_the_script_need_no_gnuplot_and_give_the_same_picture) {
    run_two_curves();
    assert_status(
        0,
        "PATH=%s " PLOT
        "--overlay lab.csv --legend 'a;b' --legend c,d --data d.csv --script s.gp && cat d.csv",
        WS_PROGRAM_DIR);
    static const char *const PARTS[] = {
        "curve,kind,ebn0_db,ber,ber_low,ber_high\na;b,simulated,0,0.0", "\n\"c,d\",theory,4,0.0586",
        "\nlab,overlay,3,0.025,,\n"};
    for (size_t i = 0; i < WS_COUNT_OF(PARTS); i++)
        assert_contains(shell_out(), PARTS[i]);
    assert_status(0, "gnuplot s.gp && head -c 4 s.pdf | grep PDF");
    assert_status(0, PLOT "--overlay lab.csv --size 700x500 -o '|`touch ran`.svg' --script s.gp && "
                          "mkdir sub && cd sub"
                          " && gnuplot ../s.gp && cmp ./*.svg ../*.svg && test ! -e ran");
    assert_status(
        0, "wavesweep export results.db >e.csv && " PLOT "--overlay e.csv --data d.csv"
           " && grep -c '^\"e, 16qam\",overlay' d.csv && grep overlay d.csv | cut -d, -f4- >a"
           " && grep simulated d.csv | cut -d, -f3- | cmp - a");
    assert_string_equal(shell_out(), "3\n");
}

TEST(mistakes_are_refused_and_destroy_nothing) {
    run_two_curves();
    assert_status(0, "ln -s results.db link.gp && cksum results.db lab.csv >sums");
    static const char *const REFUSED[][2] = {
        {"--legend a,b,c", "2 curves; part the names by ';', or give --legend once for each of "
                           "these:\n  1  modulation=bpsk\n  2  modulation=16qam"},
        {"--y-range 0:1", "must lie above 0"},
        {"--x-range 4:1", "LOW:HIGH"},
        {"--x-range 9:", "leaves nothing"},
        {"-o p.pdf --size 3x3cm --font 12", "too small"},
        {"--y fer --overlay lab.csv", "lab.csv: line 1"},
        {"--data results.db", "ends in .csv"},
        {"--script link.gp", "is the database"},
        {"--overlay lab.csv:y=2 --data ./lab.csv", "is an overlay"},
        {"--data lab.csv", "holds other data"}};
    for (size_t i = 0; i < WS_COUNT_OF(REFUSED); i++) {
        assert_status(2, PLOT "%s", REFUSED[i][0]);
        assert_contains(shell_err(), REFUSED[i][1]);
    }
    assert_status(0, "cksum results.db lab.csv | cmp - sums");
}

TEST(transport_blocks_show_the_bler_first_and_harq_the_throughput) {
    static const char *const CASES[][2] = {
        {"info_bits=100 coded_bits=200", "bit error rate"},
        {"mcs=4 prbs=1", "block error rate (BLER)"},
        {"mcs=4 prbs=1 transmissions=2", "throughput (bits per symbol)"}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        assert_status(
            0,
            "wavesweep run code=nr-ldpc esn0_db=-3,0 %s" QUICK " --report r.html >out && " PLOT
            "| head -1 | grep -F '%s;' && grep -m1 '<img' r.html | grep -qF 'alt=\"%s against'",
            CASES[i][0], CASES[i][1], CASES[i][1]);
    }
}

TEST(long_titles_and_names_are_wrapped_and_not_cut) {
    run_two_curves();
    assert_status(0, "title=$(seq -s ' ' 1000 1999) && name=$(seq -s ' ' 2000 2100) && " PLOT
                     "--title \"$title\" --legend \"$name;b\" -o p.svg && " TEXTS_OF
                     "p.svg >texts && " PLOT "--title \"$title\" >terminal && for file in texts "
                     "terminal; do awk 'length > 90 { exit 1 }' $file"
                     " && grep -o '\\b[12][0-9][0-9][0-9]\\b' $file | sort -u | wc -l; done");
    assert_string_equal(shell_out(), "1101\n1000\n");
    write_file("s.ini", "[a series whose long name is the first part of the long title]\ncode = "
                        "nr-ldpc\nmodulation "
                        "= qpsk\nchannel = rician\n"
                        "k_factor_db = 3.123456789\ninfo_bits = 100\ncoded_bits = "
                        "300\ntransport_block = on\nbase_graph = 2\ntransmissions = 2\n"
                        "redundancy_versions = 0/2/3/1\ndecoder = sum-product\niterations = "
                        "10\ninterleaver = random\nesn0_db = 0, 1\n");
    assert_status(0, "wavesweep run s.ini" QUICK " >out && " PLOT
                     "| head -5 | tr '\\n' ' ' | grep -o 'a series.*123456789'");
    assert_between(strlen(shell_out()), 257, 400);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(a_picture_has_its_size_and_the_users_text),
        scratch_test(the_data_and_the_script_need_no_gnuplot_and_give_the_same_picture),
        scratch_test(mistakes_are_refused_and_destroy_nothing),
        scratch_test(transport_blocks_show_the_bler_first_and_harq_the_throughput),
        scratch_test(long_titles_and_names_are_wrapped_and_not_cut),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
