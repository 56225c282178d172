// A digest here changes only together with its model's revision.
#include "common/isa.h"
#include "seedtable/table.h"
#include "tests/support/check.h"
#include "tests/support/simulate.h"
#include "tests/support/wifi_tools.h"
#include "waveform/registry.h"

static const struct {
    const char *model, *settings, *digest;
} GOLDEN[] = {
    {"link", "ebn0_db=6", "521755bbe4f879a14f8a2f10969cb6dc"},
    {"link", "modulation=qpsk channel=rayleigh ebn0_db=10 block_frames=50",
     "278dc9423f1bf0299780b7f436352673"},
    {"link", "modulation=8psk channel=rician esn0_db=14 block_frames=64",
     "4bfbcf214d1e5dc2d18235a70659ee94"},
    {"link", "modulation=1024qam info_bits=777 ebn0_db=22 block_frames=64",
     "bdcd0c4020ac362dcce586d48c36df9e"},
    {"link", "code=conv generators=753/561 info_bits=184 ebn0_db=2",
     "e09ca91e9426a572b1c7b35ece253634"},
    {"link", "code=conv rate=1/3 modulation=8psk ebn0_db=2 block_frames=64",
     "aca9da86c3bedec4607eacd3a7490999"},
    {"link", "code=conv rate=5/6 modulation=256qam ebn0_db=14 block_frames=64",
     "ff463384fff143a92ab7f035eced5102"},
    {"link",
     "code=conv rate=3/4 modulation=16qam channel=rayleigh interleaver=random ebn0_db=9 "
     "block_frames=64",
     "653c89b6514041a6703c894a071b9415"},
    {"link", "code=conv generators=7/5 info_bits=9001 ebn0_db=3 block_frames=32",
     "650f0fc6e6e5fba90fae16ef7ff34e80"},
    {"link", "code=wifi-ldpc ebn0_db=1.2 block_frames=100", "61f1ea7ba22b5d3c3fa6d91fceb5fd67"},
    {"link",
     "code=wifi-ldpc info_bits=540 modulation=64qam channel=rayleigh decoder=sum-product "
     "ebn0_db=14 block_frames=50",
     "96d5f48c342c03828a5c1edd0ec72d44"},
    {"link", "code=nr-ldpc mcs=20 info_bits=9000 esn0_db=11.6 block_frames=40",
     "cb1d097f828655882ce047faf3af1031"},
    {"link",
     "code=nr-ldpc info_bits=77 modulation=8psk transmissions=3 esn0_db=-3 block_frames=100",
     "dc84eac642a7f29656dbed6d316633c6"},
    // So short a code has its parity checked row by row, and not on diagonals.
    {"link", "code=nr-ldpc info_bits=12 rate=1/3 ebn0_db=2 block_frames=200",
     "3679f2edacdc57a870b803e2e17697d8"},
    {"link",
     "code=conv termination=tail-biting info_bits=44 crc=crc16 rate=1/3 modulation=qpsk ebn0_db=1 "
     "block_frames=96",
     "2aed2f193d0a039db6b51146e1904d01"},
    {"link",
     "code=bch coded_bits=128 info_bits=64 decoder=osd osd_order=3 ebn0_db=1 block_frames=40",
     "4a6bf5225cf741c279eea86065ee0977"},
    {"link",
     "code=polar coded_bits=700 rate=3/4 modulation=16qam channel=rayleigh ebn0_db=9 "
     "block_frames=96",
     "153ead456a44b4f134825fbd93139a41"},
    {"link",
     "code=polar coded_bits=400 crc=crc24a list_size=32 rate_matching=puncture systematic=off "
     "ebn0_db=1.5 block_frames=96",
     "b4f3cefefec3e6ca3c6fec2602260724"},
    {"link",
     "code=nr-polar info_bits=16 coded_bits=230 list_size=6 decoder=sum-product ebn0_db=1 "
     "block_frames=96",
     "269a5e33c065057188d176ea2226f171"},
    {"link",
     "code=nr-polar direction=downlink info_bits=40 coded_bits=108 rnti=4660 list_size=16 "
     "ebn0_db=2 block_frames=96",
     "339be2a53969c90947495b72f7401e0a"},
    {"link",
     "code=nr-polar info_bits=361 coded_bits=1091 transmissions=2 ebn0_db=-2.5 block_frames=32",
     "31493a71a2dd11253385fea6cf2f70a9"},
    {"link", "code=lte-turbo info_bits=512 ebn0_db=0.6 block_frames=160",
     "db2f5bb9212ea0c566d4f69345c77be3"},
    {"link",
     "code=lte-turbo info_bits=104 crc=crc24a puncture=11/10/01 decoder=log-map "
     "extrinsic_scale=0.9 ebn0_db=2 block_frames=160",
     "4eee34e23549186a97d162d3d77fcdfa"},
    {"link",
     "code=lte-turbo info_bits=6121 transport_block=on rate=4/5 modulation=16qam transmissions=2 "
     "esn0_db=4.6 block_frames=16",
     "abb4067e496d758fcecfde1008b1be02"},
    {"link", "code=ccsds-turbo rate=1/6 ebn0_db=-0.3 block_frames=16",
     "ab545bbd552445b8d4a2b2bbdbf6180b"},
    {"link", "code=ccsds-turbo rate=1/4 decoder=log-map iterations=3 ebn0_db=0.2 block_frames=16",
     "6c6369d990b207f466682342672d8c86"},
    {"link", "code=rs ebn0_db=5.2 block_frames=64", "a77d816a4d7308f8d8dd7f097b2e665d"},
    {"link", "code=rs channel=bec erasure=0.015 block_frames=64",
     "b693824857a204f4853e43b5ef77e733"},
    {"link",
     "code=rs coded_bits=10240 info_bits=9930 modulation=16qam ebn0_db=10.6 block_frames=64",
     "2ecbbc4157d24fff629c2ddf67886eaa"},
    {"link", "code=bch coded_bits=128 info_bits=64 ebn0_db=3 block_frames=64",
     "cdbb5757086af5c009b5939980052639"},
    {"link", "code=bch coded_bits=7200 info_bits=7032 ebn0_db=6.5 block_frames=64",
     "f950659133513dc8f2d0d89fe55e049d"},
    {"link", "code=ccsds-concat interleaving_depth=2 ebn0_db=1.9 block_frames=32",
     "390d5bdf5fff59c8eb55700c9bcc8237"},
    {"link", "code=ccsds-ldpc rate=4/5 ebn0_db=2.9 block_frames=96",
     "3a2d0675361e9b4bc837a9486c9f5299"},
    {"link",
     "code=ccsds-ldpc coded_bits=8160 ebn0_db=3.5 schedule=flooding iterations=10 block_frames=16",
     "8a7b5ee4ca30b3a38a6aceedbcff616b"},
    {"link",
     "code=ccsds-ldpc coded_bits=128 ebn0_db=2.5 decoder=sum-product schedule=flooding "
     "block_frames=96",
     "2cfadb95202d5524bbbe769b777a6499"},
    {"link", "code=ccsds-ldpc coded_bits=128 ebn0_db=2.5 block_frames=1024",
     "8cfe0125d06c41271e3694ef662b8d8a"},
    {"link",
     "code=wifi-ldpc coded_bits=648 ebn0_db=1.5 decoder=offset-min-sum message_bits=6 "
     "posterior_bits=8 block_frames=96",
     "40bc8b4df9a0eb5fd186721b71b7a515"},
    {"link",
     "code=nr-ldpc info_bits=200 ebn0_db=1.5 decoder=normalised-min-sum schedule=flooding "
     "block_frames=96",
     "501feb7a63dad9f641c28b6ba88ada9d"},
    {"link", "code=dvbs2 coded_bits=16200 rate=1/4 esn0_db=-4 block_frames=8",
     "d9e305c2bbaa7c45d08eb1af3089f54a"},
    {"link", "code=dvbs2 coded_bits=16200 rate=3/5 modulation=8psk esn0_db=5.15 block_frames=4",
     "faa8de9c922726cbf4203f86d01d00a9"},
    {"link", "code=dvbs2 rate=5/6 modulation=32apsk iterations=15 esn0_db=14 block_frames=4",
     "acaa3fe6ea09cbfb1c8241680d11ffb1"},
    {"link",
     "code=dvbs2 coded_bits=16200 rate=2/3 decoder=sum-product iterations=8 modulation=16apsk "
     "esn0_db=9 block_frames=4",
     "1cbe17e01fa0539a5eae32c41290756b"},
    {"link",
     "code=conv modulation=32apsk channel=rician fading_symbols=9 phase_noise_deg=4 ebn0_db=7 "
     "block_frames=64",
     "7af2344d9f46219412ba3f484b6f8422"},
    {"link", "code=conv modulation=16apsk amplifier=saleh ebn0_db=5 block_frames=64",
     "c2eed4311aa7f2b403d48a2b88d91cc8"},
    {"link",
     "modulation=4096qam amplifier=rapp receiver_points=distorted info_bits=120 ebn0_db=20 "
     "block_frames=64",
     "8b85cb36f7a58d014ac20493ced34f0b"},
    {"link", "code=conv modulation=4096qam ebn0_db=16 block_frames=64",
     "ca9ec39b3254e64127cdb9872fd192dc"},
    {"link", "code=conv channel=bsc crossover=0.05 block_frames=64",
     "855a24aa7518bd024ea9607507dd52d2"},
    {"link", "modulation=qpsk ebn0_db=7 block_frames=64", "2404430db3303e1955da049a5e6b1bb3"},
    {"is95", "ebn0_db=1", "33e0c1e6a3b9e05d1cd42b05a2306efa"},
    {"is95", "bit_rate=4800 oversample=5 power_control=off users=20 ebn0_db=0",
     "8514f22327ec5bde5cabf5b19d722744"},
    {"is95", "bit_rate=2400 oversample=3 channel=rayleigh users=61 fingers=2 ebn0_db=2",
     "6bdb72613c6e8a95536562d0597588ca"},
    {"is95", "bit_rate=1200 oversample=2 channel=rayleigh gains_db=-3/0/-9 ebn0_db=0",
     "e672d38287bb8b715bf2a236a26b01cc"},
    {"wifi", "mcs=4 snr_db=10.7 block_frames=40", "916a37776004328ffd398a5f1a819439"},
    {"wifi",
     "mcs=2 coding=bcc allocation=9 user=3 payload_bytes=90 tx_antennas=2 rx_antennas=2 "
     "interferers=2 inr_db=0 snr_db=4 block_frames=32",
     "605657686e0f487d72cfc19194447908"},
    {"wifi",
     "channel=tgax-e bandwidth_mhz=80 rx_antennas=2 interferers=1 sir_db=5 snr_db=0 "
     "block_frames=32",
     "c59a04bdb412808547b45d7afcb54e73"},
    {"wifi",
     "channel=tgax-c mcs=8 allocation=96 tx_antennas=7 rx_antennas=8 streams=5 "
     "equalizer=unbiased-mmse snr_db=30 block_frames=32",
     "0084b93b61b813e5e1490988b47e4109"},
    {"wifi",
     "channel=tgax-d mcs=4 allocation=26 user=2 tx_antennas=8 rx_antennas=2 streams=2 "
     "decoder=sum-product snr_db=22 block_frames=32",
     "af4f7fef9715a73941ef00d29edb1ecd"},
    {"wifi", "mcs=4 channel=tgax-d fidelity=eesm interferers=2 inr_db=0 snr_db=20 block_frames=40",
     "de901cfae456cd9278593d899e102226"},
    {"wifi",
     "mcs=4 channel=tgax-d fidelity=eesm listen_to=interferer beta=20 snr_db=15 block_frames=32",
     "b98c125e6e41d483a30691b685a4c94b"},
    {"wifi", "mcs=4 channel=tgax-d fidelity=rbir snr_db=16 block_frames=40",
     "9003830fb630896e0b6cceff6466db24"},
    {"wifi",
     "mcs=4 channel=tgax-d fidelity=log-sgn interferers=2 sir_db=18 snr_db=17 block_frames=5000",
     "356b0ea1ac0e7b6a77957d2313c02b54"},
    {"cell", "rus=21 traffic=mixed video_budget_ms=5 driving_share=0.3 slots=600",
     "81c8466aaa3e6db1077009b7460694ee"},
    {"cell",
     "scenario=rma rus=7 prbs=273 traffic=video video_mbps=30 mcs_table=1 scheduler=max-rate "
     "slots=300 window_slots=1",
     "8d0d4638cc16b42e1fb993b70f335053"},
    {"cell",
     "scenario=inh mmwave_rus=70 ues_per_ru=2 traffic=video video_mbps=40 scheduler=round-robin "
     "slots=300",
     "8a3d3c6b5e9f4c8ea69cf093c77f4ce2"},
    {"cell",
     "rus=12 carrier_ghz=3.51 small_rus=6 small_prbs=24 small_offset_db=15 traffic=video "
     "video_budget_ms=5 slots=300",
     "32c1c1a0c36b8f9720e298121e63b72d"},
    {"cell",
     "rus=9 traffic=mixed traffic_shares=1/2/3/2/1 rush_share=0.2 crowd_share=0.2 slots=900 "
     "controller=adaptive placement_period_s=0.2 embb_vdu=local site_link_gbps=0.5 "
     "central_cores=0.1",
     "03fe2711c490ba5ffb5cefb3c8fbcb69"},
    {"nr", "test=5.2.2.1.15-3/1-1 prbs=6 snr_db=2 block_frames=16",
     "e92bdf196acbaa9f04fa3e1300a52449"},
    {"nr", "test=G-FR1-A3-32/4rx estimator=ls snr_db=-15 block_frames=12",
     "66c4fc6068be7a46c85f53f36a599d84"},
    {"nr",
     "layers=2 detector=ml mcs=20 correlation=high tdd_pattern=DDDSU prbs=5 snr_db=9 evm_percent=5 "
     "block_frames=16",
     "1b272e0ba2cf049d4ef28b13024769f0"},
    {"nr",
     "link_adaptation=on tx_antennas=16 rx_antennas=4 channel=cdl-d precoder=type1 prbs=3 "
     "csi_period_slots=40 transmissions=1 snr_db=14 block_frames=40",
     "b55ca2b7d020679523266e011ae41894"},
    {"nr",
     "layers=3 tx_antennas=5 precoder=svd channel=tdl-b delay_spread_ns=900 scs_khz=30 prbs=9 "
     "prg_prbs=4 inr_db=3 estimator=perfect transmissions=1 snr_db=4 block_frames=4",
     "32702ee934829dde6fca837918c672fb"},
    {"nr",
     "direction=uplink prbs=10 mcs=24 phase_noise_dbc_hz=-70 ptrs_symbols=2 backoff_db=2 "
     "timing_offset_ns=700 frequency_offset_hz=90 transmissions=1 snr_db=14 block_frames=6",
     "db648d7ad0a8d4382a988ce3eb15ca7e"},
    {"nr", "mcs_table=4 mcs=26 prbs=20 channel=awgn transmissions=1 snr_db=28.5 block_frames=6",
     "b25d9d845088b768a210beff8e475979"},
};

static ws_point_t *golden_point(size_t index) {
    const bool is_abstract = strstr(GOLDEN[index].settings, "fidelity=") != NULL;
    return point_of(GOLDEN[index].model, 1, "%s %s", GOLDEN[index].settings,
                    is_abstract ? calibration_setting(SAMPLE_CALIBRATION) : "");
}

TEST(models_give_their_golden_digests_on_every_instruction_set) {
    size_t wrong = 0;
    for (ws_isa_t isa = WS_ISA_PORTABLE; isa <= ws_isa_supported(); isa++) {
        ws_isa_cap(isa);
        print_message("%s\n", ws_isa_name(isa));
        for (size_t i = 0; i < WS_COUNT_OF(GOLDEN); i++) {
            const outcome_t outcome = simulate(golden_point(i), 2);
            assert_true(outcome.tally[WS_FRAME_ERRORS].count > 0);
            const ws_hash_text_t digest = ws_hash_hex(&outcome.digest);
            if (strcmp(digest.text, GOLDEN[i].digest) != 0) {
                print_error("%s %s gives %s\n", GOLDEN[i].model, GOLDEN[i].settings, digest.text);
                wrong++;
            }
        }
    }
    assert_int_equal(wrong, 0);
}

TEST(a_block_does_not_depend_on_those_computed_before_it) {
    for (size_t i = 0; i < WS_COUNT_OF(GOLDEN); i++) {
        ws_point_t *point = golden_point(i);
        ws_error_t error;
        ws_runner_t *runner = ws_runner_new(point, &error);
        const size_t cells = ws_layout_cells(&point->layout);
        ws_cell_t *tallies = ws_alloc(3 * cells, sizeof *tallies);
        for (uint64_t turn = 0; turn < 3; turn++) {
            const ws_xoshiro_t entry = ws_seed_entry(1, 5 + turn % 2);
            assert_true(
                ws_runner_run(runner, 5 + turn % 2, &entry, tallies + turn * cells, &error));
        }
        assert_memory_equal(tallies, tallies + 2 * cells, cells * sizeof *tallies);
        assert_memory_not_equal(tallies, tallies + cells, cells * sizeof *tallies);
        free(tallies);
        ws_runner_destroy(runner);
        ws_point_destroy(point);
    }
}

TEST(models_give_their_known_answers) {
    for (const ws_model_t *const *model = ws_models; *model; model++) {
        ws_hash_text_t answer;
        ws_error_t error;
        assert_true(ws_runner_answer(*model, &answer, &error));
        assert_string_equal(answer.text, (*model)->known_answer);
        // A probe without errors would come out the same from a broken decoder.
        for (const char *const *probe = (*model)->probes; *probe; probe++)
            assert_true(
                simulate(ws_point_parse(*model, 1, *probe, &error), 1).tally[WS_BIT_ERRORS].count >
                20);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(models_give_their_golden_digests_on_every_instruction_set),
        cmocka_unit_test(a_block_does_not_depend_on_those_computed_before_it),
        cmocka_unit_test(models_give_their_known_answers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
