// The links and servers of the virtual RAN, by cases that can be worked out on paper.
#include "seedtable/table.h"
#include "tests/support/cell_tools.h"
#include "tests/support/check.h"
#include "waveform/models/cell/vran/transport/wait_list.h"

#define WIDE ALONE " prbs=273 controller=static"

static const double SLOT_MS = 0.5;
static const double FRONTHAUL_MBPS_PER_PRB = 6.272; // as docs/vran.md gives it

static double delay_ms(const cell_run_t *run, size_t slice, size_t part) {
    return cell_mean(run, WS_SLICE_DELAY_MS + slice * WS_DELAY_PARTS + part);
}

TEST(an_unloaded_path_takes_the_sum_of_its_parts) {
    // A file is 120,000 bits in 10 IP packets, which are 1 ms of work for one core.
    static const char PATH[] =
        WIDE " ues_per_ru=1 traffic=ftp file_bytes=15000 ftp_mbps=0.1 slots=100000 vcu_core_us=100 "
             "vdu_core_us=0 central_cores=2 local_cores=4 site_cores=1 local_link_gbps=0.1 "
             "local_link_ms=3 site_link_gbps=2 site_link_ms=0.2";
    static const struct {
        const char *placement;
        double transport_ms;
    } CASES[] = {{"embb_vcu=central", 0.5 + (1.2 + 3) + (0.06 + 0.2)},
                 {"embb_vcu=local", (1.2 + 3) + 0.25 + (0.06 + 0.2)},
                 {"embb_vcu=site", (1.2 + 3) + (0.06 + 0.2) + 1},
                 {"embb_app=local", 0.25 + (0.06 + 0.2)},
                 {"embb_vdu=local", 0.5 + (1.2 + 3) + 0.2},
                 {"embb_vcu=local window_slots=1", (1.2 + 3) + 0.25 + (0.06 + 0.2)},
                 {"embb_vdu=central fronthaul_limit_ms=4 prbs=7", 0.5 + 3 + 0.2}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        const cell_run_t *run = run_cell("%s %s", PATH, CASES[i].placement);
        const double transport_ms = delay_ms(run, WS_EMBB, WS_IN_TRANSPORT);
        const double radio_ms = delay_ms(run, WS_EMBB, WS_IN_RADIO);
        print_message("%s: %.6f ms against %g, and %.3f ms in the radio\n", CASES[i].placement,
                      transport_ms, CASES[i].transport_ms, radio_ms);
        assert_true(cell_figure(run, "embb_delivered_packets") > 25);
        assert_near(transport_ms, CASES[i].transport_ms, 1e-5);
        // The rest of the slot in which it comes, and the slots that carry it.
        const double slots = strstr(CASES[i].placement, "prbs=7") ? 15 : 1;
        assert_between(radio_ms, slots * SLOT_MS, (slots + 1) * SLOT_MS);
        assert_near(delay_ms(run, WS_EMBB, WS_END_TO_END), transport_ms + radio_ms, 1e-5);
    }
}

TEST(a_ues_throughput_includes_its_time_in_the_network) {
    // A file takes 100 ms on the link, and about 2 ms elsewhere.
    const cell_run_t *run = run_cell(WIDE " ues_per_ru=1 traffic=ftp file_bytes=25000 ftp_mbps=0.5 "
                                          "site_link_gbps=0.002 buffer_ms=10000 slots=100000");
    assert_between(cell_mean(run, WS_UE_THROUGHPUT_MBPS), 2 * 100 / 102.5, 2);
}

TEST(a_link_at_half_load_is_an_md1_queue) {
    // Each file takes 4 ms, and waits half of that in the mean.
    const cell_run_t *run =
        run_cell(WIDE " ues_per_ru=5 traffic=ftp file_bytes=5000 ftp_mbps=1 site_link_gbps=0.01 "
                      "embb_app=local vcu_core_us=0 site_link_ms=0 buffer_ms=1000 slots=1000000");
    assert_near(delay_ms(run, WS_EMBB, WS_IN_TRANSPORT), 4 + 2, 0.06);
    // It comes at the start of any sixteenth of a slot, and is sent in the next slot.
    assert_near(delay_ms(run, WS_EMBB, WS_IN_RADIO), (2 - 7.5 / 16) * SLOT_MS, 0.003);
    assert_near(cell_figure(run, "site_link_use"), 0.5, 0.005);
}

TEST(a_link_or_server_at_twice_its_capacity_delivers_its_capacity) {
    // 200 Mb/s in files of 10 IP packets. A core passes on 1500 bytes in 10 us, which is 1.2 Gb/s.
    static const char *const CASES[][2] = {{"site_link_gbps=0.1", "site_link_use"},
                                           {"local_link_gbps=0.1", "local_link_use"},
                                           {"central_cores=0.083333333", "central_server_use"}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        const cell_run_t *run =
            run_cell(WIDE " ues_per_ru=5 traffic=ftp file_bytes=15000 ftp_mbps=40 slots=40000 %s",
                     CASES[i][0]);
        print_message("%s: %.3f of %.3f Mb/s\n", CASES[i][0],
                      cell_figure(run, "embb_throughput_mbps"),
                      cell_figure(run, "embb_offered_mbps"));
        assert_near(cell_figure(run, "embb_throughput_mbps"), 100, 0.02);
        assert_near(cell_figure(run, CASES[i][1]), 1, 1e-6);
        assert_near(cell_figure(run, "embb_transport_loss"), 0.5, 0.01);
        assert_true(cell_figure(run, "embb_loss") == cell_figure(run, "embb_transport_loss"));
        // The buffer is full but for about a file, which takes 1.2 ms; the links add 1.05 ms.
        assert_near(delay_ms(run, WS_EMBB, WS_IN_TRANSPORT), 20 + 1.05, 1.2);
    }
}

TEST(a_windows_end_changes_nothing_in_a_full_queue) {
    static const char FULL[] = WIDE " ues_per_ru=5 traffic=ftp file_bytes=15000 ftp_mbps=40 "
                                    "site_link_gbps=0.07 local_link_gbps=0.13 slots=3000";
    const cell_run_t *whole = run_cell("%s window_slots=2000", FULL);
    for (int window_slots = 1; window_slots < 100; window_slots += 36) {
        const cell_run_t *run = run_cell("%s window_slots=%d", FULL, window_slots);
        assert_true(cell_figure(run, "embb_loss") == cell_figure(whole, "embb_loss"));
        assert_near(delay_ms(run, WS_EMBB, WS_IN_TRANSPORT),
                    delay_ms(whole, WS_EMBB, WS_IN_TRANSPORT), 1e-4);
    }
}

TEST(packets_get_what_the_radio_signals_leave) {
    // Full buffers keep 46 PRBs on the fronthaul, which leaves 1 Mb/s of the link to urllc.
    static const char BOTH[] =
        ALONE " ues_per_ru=10 controller=static traffic=mixed traffic_shares=1/1/0/0/0 "
              "ftp_slice=urllc file_bytes=100 ftp_mbps=1 urllc_share=0.1 lending=off "
              "embb_vdu=local site_link_gbps=0.289512";
    for (int window_slots = 1; window_slots <= 80; window_slots += 79) {
        const cell_run_t *run = run_cell("%s window_slots=%d", BOTH, window_slots);
        assert_true(cell_figure(run, "urllc_offered_mbps") > 2);
        assert_near(cell_figure(run, "urllc_throughput_mbps"), 1, 0.002);
        assert_true(cell_figure(run, "lost_prb_share") == 0);
    }
}

TEST(where_the_signals_leave_nothing_every_packet_is_dropped_in_time) {
    const cell_run_t *run =
        run_cell(ALONE " ues_per_ru=10 controller=static traffic=mixed traffic_shares=1/0/0/0/0 "
                       "rush_share=0.5 rush_traffic=v2x embb_vdu=local site_link_gbps=0.2");
    assert_true(cell_figure(run, "urllc_offered_packets") > 30);
    assert_true(cell_figure(run, "urllc_dropped_packets") ==
                cell_figure(run, "urllc_offered_packets"));
}

TEST(a_link_is_shared_by_the_rus_of_all_shards) {
    const cell_run_t *run =
        run_cell("scenario=umi rus=21 indoor_share=0 traffic=ftp file_bytes=15000 ftp_mbps=0.2 "
                 "controller=static local_link_gbps=0.021 slots=8000 shard_rus=1");
    assert_near(cell_figure(run, "embb_offered_mbps"), 42, 3);
    assert_near(cell_figure(run, "embb_throughput_mbps"), 21, 0.3);
}

TEST(full_buffers_take_what_the_packets_leave) {
    static const char NARROW[] = WIDE " ues_per_ru=10 site_link_gbps=0.1 slots=20000";
    assert_near(cell_figure(run_cell("%s", NARROW), "embb_throughput_mbps"), 100, 0.1);
    const cell_run_t *run = run_cell(
        "%s traffic=mixed traffic_shares=1/0/1/0/0 video_mbps=8 video_slice=urllc", NARROW);
    const double video_mbps = cell_figure(run, "urllc_throughput_mbps");
    assert_between(video_mbps, 15, 70);
    assert_true(cell_figure(run, "urllc_loss") == 0);
    assert_near(cell_figure(run, "embb_throughput_mbps"), 100 - video_mbps, 0.1);
}

TEST(full_buffers_neither_crowd_out_nor_dilute_the_packets_of_their_slice) {
    const cell_run_t *run = run_cell(
        WIDE
        " ues_per_ru=60 traffic=mixed traffic_shares=5/0/1/0/0 site_link_gbps=0.03 slots=8000");
    assert_true(cell_figure(run, "video_loss") == 0);
    assert_between(delay_ms(run, WS_EMBB, WS_IN_RADIO), 0.5, 1);
    run = run_cell(WIDE " ues_per_ru=10 traffic=mixed traffic_shares=1/1/0/0/0 ftp_mbps=10 "
                        "site_link_gbps=0.1 slots=20000");
    assert_true(cell_figure(run, "ftp_loss") > 0.05);
    assert_true(cell_figure(run, "embb_loss") == cell_figure(run, "ftp_loss"));
}

TEST(a_network_with_room_leaves_the_radio_as_it_is) {
    static const char CELLS[] = "scenario=umi rus=21 driving_share=0.5 slots=1000";
    const cell_run_t *bare = run_cell("%s", CELLS), *run = run_cell("%s controller=static", CELLS);
    for (size_t counter = 0; counter < WS_VRAN_COUNTERS; counter++)
        assert_int_equal(cell_count(run, counter), cell_count(bare, counter));
    assert_true(isnan(cell_figure(bare, "met_share")) && isnan(cell_figure(run, "urllc_loss")));
}

TEST(the_placement_of_a_vdu_decides_what_links_and_servers_carry) {
    static const char FULL[] = ALONE " ues_per_ru=1 controller=static local_link_gbps=1 "
                                     "site_link_gbps=1 local_link_ms=0.1 slots=800 warmup_slots=80";
    const double signals = 51 * FRONTHAUL_MBPS_PER_PRB / 1000, vdu_cores = 51 * 4 / 500.0;
    const cell_run_t *site = run_cell("%s", FULL), *local = run_cell("%s embb_vdu=local", FULL),
                     *central = run_cell("%s embb_vdu=central", FULL);
    const double data = cell_figure(site, "embb_throughput_mbps") / 1000, vcu_cores = data / 1.2;
    static const char *const NAMES[] = {"fronthaul_mbps", "central_server_use",
                                        "local_link_use", "local_server_use",
                                        "site_link_use",  "site_server_use"};
    const struct {
        const cell_run_t *run;
        double figures[WS_COUNT_OF(NAMES)];
    } cases[] = {
        {site, {0, vcu_cores / 256, data, 0, data, vdu_cores / 8}},
        {local, {1000 * signals, vcu_cores / 256, data, vdu_cores / 64, signals, 0}},
        {central, {1000 * signals, (vcu_cores + vdu_cores) / 256, signals, 0, signals, 0}}};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++)
        for (size_t j = 0; j < WS_COUNT_OF(NAMES); j++)
            assert_near(cell_figure(cases[i].run, NAMES[j]), cases[i].figures[j],
                        0.002 * cases[i].figures[j]);
    assert_near(cell_figure(local, "fronthaul_mbps"), 319.872, 1e-9);
}

TEST(a_fronthaul_or_vdu_at_twice_its_capacity_loses_half_of_the_blocks) {
    static const char FULL[] = ALONE " ues_per_ru=2 controller=static slots=40000";
    const double whole_mbps = cell_figure(run_cell("%s", FULL), "embb_throughput_mbps");
    static const char *const CASES[][2] = {
        {"embb_vdu=local site_link_gbps=0.159936", "site_link_use"},
        {"site_cores=0.204", "site_server_use"}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        const cell_run_t *run = run_cell("%s %s", FULL, CASES[i][0]);
        assert_near(cell_figure(run, "lost_prb_share"), 0.5, 0.01);
        assert_near(cell_figure(run, "embb_throughput_mbps") / whole_mbps, 0.5, 0.01);
        assert_near(cell_figure(run, CASES[i][1]), 1, 1e-3);
        assert_true(cell_figure(run, "bler") == 0);
    }
    // Three sectors share their site's link, and each knows the others' load.
    const cell_run_t *run = run_cell("scenario=umi rus=3 indoor_share=0 controller=static "
                                     "embb_vdu=local site_link_gbps=0.479808 shard_rus=1");
    assert_near(cell_figure(run, "lost_prb_share"), 0.5, 0.015);
}

TEST(a_topology_file_gives_each_site_its_own_link) {
    char sites[64];
    snprintf(sites, sizeof sites, "%s", sites_setting("x_m,y_m,sectors\n0,0,1\n5000,0,1\n"));
    const cell_run_t *run =
        run_cell("%s %s scenario=rma indoor_share=0 controller=static", sites,
                 topology_setting("kind,name,site,link_gbps\nlocal,east,,\nsite,,1,0.002\n"
                                  "site,,2,0.005\n"));
    assert_near(cell_figure(run, "embb_throughput_mbps"), 2 + 5, 0.05);
    assert_near(cell_figure(run, "site_link_use"), 1, 0.01);
    // Of a link above both, the second gets all that the first cannot take.
    run = run_cell("%s %s scenario=rma indoor_share=0 controller=static", sites,
                   topology_setting("kind,name,site,link_gbps\nlocal,east,,0.01\nsite,,1,0.002\n"));
    assert_near(cell_quantile(run, WS_CELL_THROUGHPUT_MBPS, 0.25), 2, 0.15);
    assert_near(cell_figure(run, "embb_throughput_mbps"), 2 + 8, 0.05);
}

static void assert_conserved(const cell_run_t *run) {
    uint64_t offered_bits = 0;
    for (size_t slice = 0; slice < WS_SLICES; slice++) {
        uint64_t packets = 0;
        for (size_t fate = WS_SLICE_DELIVERED_PACKETS; fate <= WS_SLICE_QUEUED_PACKETS; fate++)
            packets += cell_count(run, ws_slice_counter(slice, fate));
        assert_int_equal(cell_count(run, ws_slice_counter(slice, WS_SLICE_OFFERED_PACKETS)),
                         packets);
        offered_bits += cell_count(run, ws_slice_counter(slice, WS_SLICE_OFFERED_BITS));
    }
    assert_int_equal(cell_count(run, WS_OFFERED_BITS), offered_bits);
    assert_int_equal(offered_bits, cell_count(run, WS_DELIVERED_BITS) +
                                       cell_count(run, WS_DROPPED_BITS) +
                                       cell_count(run, WS_QUEUED_BITS));
}

#define STREETS                                                                                    \
    "scenario=umi rus=12 driving_share=0.7 driving_kmh=200 time_to_trigger_ms=0 traffic=mixed "    \
    "file_bytes=30000 iot_period_s=0.05 crowd_share=0.2"

TEST(packets_are_conserved_in_any_network) {
    ws_xoshiro_t random = ws_seed_entry(6, 0);
    uint64_t seen[WS_SLICE_COUNTERS] = {0};
    for (int trial = 0; trial < 40; trial++) {
        unsigned dice[16];
        for (size_t i = 0; i < WS_COUNT_OF(dice); i++)
            dice[i] = (unsigned)(ws_xoshiro_next(&random) >> 40);
        const cell_run_t *run = run_cell(
            STREETS
            " traffic_shares=%u/3/3/2/1 controller=adaptive placement_period_s=0.2 "
            "slots=%u warmup_slots=%u window_slots=%u move_gap_ms=%u lending=%s embb_vdu=%s "
            "central_cores=%g site_cores=%g local_link_gbps=%g site_link_gbps=%g "
            "local_link_ms=%u buffer_ms=%u",
            dice[0] % 2, 900 + dice[1] % 400, dice[2] % 600, 1 + dice[3] % 150, dice[4] % 200,
            dice[5] % 2 ? "on" : "off", dice[6] % 2 ? "local" : "site", 0.02 * (1 << dice[7] % 5),
            0.3 * (1 << dice[8] % 4), 0.02 * (1 << dice[9] % 5), 0.02 * (1 << dice[10] % 7),
            dice[11] % 90, dice[12] % 120);
        assert_true(cell_count(run, WS_HANDOVERS) > 0);
        assert_conserved(run);
        for (size_t i = 0; i < WS_SLICE_COUNTERS; i++)
            seen[i] += cell_count(run, ws_slice_counter(WS_EMBB, i));
    }
    for (size_t i = 0; i <= WS_SLICE_MOVES; i++)
        assert_true(seen[i] > 0);
}

TEST(the_applications_send_the_same_whatever_the_network_does) {
    static const char SOURCES[] = STREETS " slots=1100 warmup_slots=0";
    const cell_run_t *run = run_cell(
        "%s controller=adaptive placement_period_s=0.2 central_cores=0.02 site_link_gbps=0.01",
        SOURCES);
    assert_true(cell_figure(run, "moves") > 0 && cell_figure(run, "embb_transport_loss") > 0.1);
    assert_int_equal(cell_count(run, WS_OFFERED_BITS),
                     cell_count(run_cell("%s", SOURCES), WS_OFFERED_BITS));
    // 120 UEs send ten V2X messages a second.
    run = run_cell("rus=12 traffic=v2x controller=static site_link_gbps=1e-5 slots=2000 "
                   "warmup_slots=0");
    assert_true(cell_figure(run, "urllc_offered_packets") == 1200);
    assert_conserved(run);
}

TEST(the_ends_of_the_ranges_run) {
    static const char *const CASES[] = {
        "slots=1",
        "prbs=1 data_res=12 lending=off",
        "prbs=2 embb_share=1 urllc_target_ms=0.1 embb_reliability=1 mmtc_reliability=0",
        "site_link_gbps=1e-6 local_link_gbps=1e-6 buffer_ms=10000 move_gap_ms=10000",
        "site_link_gbps=1e9 local_link_ms=0 site_link_ms=0 buffer_ms=0 vcu_core_us=0 vdu_core_us=0",
        "local_link_ms=1000 site_link_ms=1000 fronthaul_limit_ms=1000 urllc_vdu=local",
        "central_cores=1e-9 local_cores=1e-9 site_cores=1e-9 vcu_core_us=1e6 vdu_core_us=1e6",
        ("central_cores=0 site_cores=0 embb_app=local mmtc_app=local embb_vdu=local "
         "urllc_vdu=local "
         "mmtc_vdu=local"),
        "scs_khz=120 prbs=275 window_slots=2000 local_offices=4 rush_share=0.8 ramp_s=1e6"};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        const cell_run_t *run = run_cell(STREETS " traffic_shares=1/1/1/1/1 controller=adaptive "
                                                 "placement_period_s=0.2 slots=2100 %s",
                                         CASES[i]);
        assert_conserved(run);
        assert_between(cell_figure(run, "site_link_use_max"), 0, 1);
        assert_between(cell_figure(run, "embb_prb_share"), 0, 1);
    }
}

TEST(a_wait_list_sorts_by_tick_and_keeps_the_order_of_ties) {
    ws_xoshiro_t random = ws_seed_entry(7, 0);
    ws_wait_list_t list = {0}, spare = {0};
    for (uint32_t count = 0; count < 300; count++) {
        list.count = 0;
        uint64_t items = 0;
        for (uint32_t item = 0; item < count; item++) {
            ws_wait_list_add(&list, (double)(ws_xoshiro_next(&random) % (1 + count % 40)), item);
            items += (uint64_t)item * item;
        }
        ws_wait_list_sort(&list, &spare);
        for (const ws_waiting_item_t *at = list.entries; count > 0 && at < list.entries + count;
             at++) {
            items -= (uint64_t)at->item * at->item;
            assert_true(at == list.entries || at[-1].tick < at->tick ||
                        (at[-1].tick == at->tick && at[-1].item < at->item));
        }
        assert_int_equal(items, 0);
    }
    ws_wait_list_clear(&list);
    ws_wait_list_clear(&spare);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_unloaded_path_takes_the_sum_of_its_parts),
        cmocka_unit_test(a_ues_throughput_includes_its_time_in_the_network),
        cmocka_unit_test(a_link_at_half_load_is_an_md1_queue),
        cmocka_unit_test(a_link_or_server_at_twice_its_capacity_delivers_its_capacity),
        cmocka_unit_test(a_windows_end_changes_nothing_in_a_full_queue),
        cmocka_unit_test(packets_get_what_the_radio_signals_leave),
        cmocka_unit_test(where_the_signals_leave_nothing_every_packet_is_dropped_in_time),
        cmocka_unit_test(a_link_is_shared_by_the_rus_of_all_shards),
        cmocka_unit_test(full_buffers_take_what_the_packets_leave),
        cmocka_unit_test(full_buffers_neither_crowd_out_nor_dilute_the_packets_of_their_slice),
        cmocka_unit_test(a_network_with_room_leaves_the_radio_as_it_is),
        cmocka_unit_test(the_placement_of_a_vdu_decides_what_links_and_servers_carry),
        cmocka_unit_test(a_fronthaul_or_vdu_at_twice_its_capacity_loses_half_of_the_blocks),
        cmocka_unit_test(a_topology_file_gives_each_site_its_own_link),
        cmocka_unit_test(packets_are_conserved_in_any_network),
        cmocka_unit_test(the_applications_send_the_same_whatever_the_network_does),
        cmocka_unit_test(the_ends_of_the_ranges_run),
        cmocka_unit_test(a_wait_list_sorts_by_tick_and_keeps_the_order_of_ties),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
