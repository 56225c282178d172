// Why the BCC does better here than in the published MATLAB curves, by up to half a dB on short
// packets. Ours decides at the packet's end. A Viterbi decoder that decides after the customary
// 2.5 (K - 1) / (1 - R) steps, given the same soft bits, lands on those curves.
#include "seedtable/table.h"
#include "tests/support/check.h"
#include "tests/support/codec_tools.h"
#include "tests/support/simulate.h"
#include "tests/support/wifi_tools.h"
#include "waveform/fec/conv_code.h"
#include "waveform/models/wifi/full_phy/transceiver.h"
#include "waveform/models/wifi/ppdu/codec.h"
#include "waveform/models/wifi/settings.h"

enum { STATES = 64, PAYLOAD_BYTES = 32, BATCHES = 250, MAX_BITS = 1024 };

typedef struct {
    int metric;
    unsigned __int128 inputs; // the newest in bit 0
} survivor_t;

static void advance(const ws_conv_code_t *code, const int soft[2], survivor_t *survivors) {
    survivor_t next[STATES];
    for (unsigned branch = 0; branch < 2 * STATES; branch++) {
        const unsigned label = ws_conv_label(code, branch);
        survivor_t path = survivors[branch % STATES];
        path.metric += (label & 1 ? -soft[0] : soft[0]) + (label & 2 ? -soft[1] : soft[1]);
        path.inputs = path.inputs << 1 | branch / STATES;
        if (branch % 2 == 0 || path.metric > next[branch / 2].metric)
            next[branch / 2] = path;
    }
    memcpy(survivors, next, sizeof next);
}

static bool is_lost(const ws_conv_code_t *code, size_t steps, const ws_wifi_reception_t *reception,
                    const uint32_t *data, size_t frame) {
    const size_t depth = 15 * (size_t)(code->period + 1);
    survivor_t survivors[STATES] = {{.metric = 1 << 20}};
    bool decided[MAX_BITS] = {false};
    for (size_t step = 0, sent_bit = 0; step < steps; step++) {
        int soft[2] = {0};
        for (size_t output = 0; output < 2; output++)
            if (code->sent[step % code->period] >> output & 1)
                soft[output] = reception->llrs[reception->llr_indices[sent_bit++]].frames[frame];
        advance(code, soft, survivors);
        const survivor_t *best = survivors;
        for (size_t state = 1; state < STATES; state++)
            best = survivors[state].metric > best->metric ? &survivors[state] : best;
        if (step >= depth)
            decided[step - depth] = best->inputs >> depth & 1;
    }
    for (size_t age = 0; age < depth; age++)
        decided[steps - 1 - age] = survivors[0].inputs >> age & 1;
    for (size_t bit = 0; bit < WS_SERVICE_BITS + 8 * PAYLOAD_BYTES; bit++)
        if ((bit < 7 || bit >= WS_SERVICE_BITS) && decided[bit] != (data[bit] >> frame & 1))
            return true;
    return false;
}

// Measures the model's PER, and the PER of a decoder with a finite traceback.
static void measure_pers(size_t mcs, double snr_db, double pers[2]) {
    ws_point_t *point =
        point_of("wifi", 1, "coding=bcc payload_bytes=%d mcs=%zu snr_db=%.4f block_frames=%d",
                 PAYLOAD_BYTES, mcs, snr_db, BATCHES * WS_BATCH);
    const ws_wifi_config_t config = ws_wifi_config(point->params);
    const outcome_t outcome = simulate(point, 1);
    ws_conv_code_t code = ws_conv_code((const unsigned[]){0133, 0171}, 2);
    if (config.packet.mode.mcs.rate_inputs > 1)
        ws_conv_puncture(&code, (unsigned)config.packet.mode.mcs.rate_inputs);
    ws_codec_t *codec = ws_wifi_codec_new(&config.packet, (ws_ldpc_options_t){.max_iterations = 1});
    ws_wifi_transceiver_t *transceiver =
        ws_wifi_transceiver_new(&config.packet, config.packet.coded_bits, &config.mimo_link);
    const ws_block_t block = {.entry = ws_seed_entry(1, 0)};
    ws_stream_t stream;
    ws_stream_open(&stream, &block.entry, WS_STREAM_DATA);
    ws_wifi_transceiver_start(transceiver, &block);
    double lost = 0;
    for (size_t batch = 0; batch < BATCHES; batch++) {
        uint32_t data[MAX_BITS], coded[2 * MAX_BITS];
        ws_stream_words(&stream, data, MAX_BITS);
        encode_with(codec, data, coded);
        const ws_wifi_reception_t *reception = ws_wifi_transceiver_send(transceiver, coded, NULL);
        for (size_t frame = 0; frame < WS_BATCH; frame++)
            lost += is_lost(&code, config.packet.data_bits, reception, data, frame);
    }
    ws_wifi_transceiver_destroy(transceiver);
    ws_codec_destroy(codec);
    pers[0] = fer_of(&outcome);
    pers[1] = lost / (BATCHES * WS_BATCH);
}

TEST(early_decisions_give_the_published_curves_of_32_bytes) {
    for (size_t mcs = 0; mcs <= 9; mcs++) {
        const double snr_db = published_awgn_snr_db(mcs, "BCC", PAYLOAD_BYTES);
        double before[2], after[2], distances_db[2];
        measure_pers(mcs, snr_db - 0.5, before);
        measure_pers(mcs, snr_db, after);
        for (size_t i = 0; i < 2; i++)
            distances_db[i] = 0.5 * log(after[i] / 0.1) / log(before[i] / after[i]);
        print_message("MCS %zu  %5.2f dB  the model %+.2f  early decisions %+.2f\n", mcs, snr_db,
                      distances_db[0], distances_db[1]);
        assert_true(distances_db[0] < distances_db[1]);
        assert_near(distances_db[1], 0, 0.3);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(early_decisions_give_the_published_curves_of_32_bytes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
