// The rows of the conformance tests, for conformance.c. Each profile has its usual Doppler shift,
// and all else is the default of the direction.
#pragma once

// clang-format off

// The PDSCH's reference channels: TS 38.101-4 V19.2.2 Annex A.3.2.
#define R_1_1_1_FDD "scs_khz=15 prbs=52 mcs_table=1 mcs=4 layers=1 dmrs_additional=2"
#define R_1_1_2_FDD "scs_khz=15 prbs=6 mcs_table=1 mcs=4 layers=1 first_prb=23"
#define R_1_2_1_FDD "scs_khz=15 prbs=52 mcs_table=1 mcs=13 layers=1"
#define R_1_2_2_FDD "scs_khz=15 prbs=52 mcs_table=1 mcs=13 layers=2"
#define R_1_2_3_FDD "scs_khz=15 prbs=52 mcs_table=1 mcs=13 layers=3"
#define R_1_2_4_FDD "scs_khz=15 prbs=52 mcs_table=1 mcs=13 layers=4"
#define R_1_3_1_FDD "scs_khz=15 prbs=52 mcs_table=1 mcs=19 layers=2"
#define R_1_3_7_FDD "scs_khz=15 prbs=52 mcs_table=1 mcs=17 layers=4"
#define R_1_4_1_FDD "scs_khz=15 prbs=52 mcs_table=2 mcs=24 layers=1"
#define R_1_8_1_FDD "scs_khz=15 prbs=52 mcs_table=1 mcs=13 layers=1 dmrs_additional=2 reserved_slots=1/2/11/12"
#define R_1_17_1_FDD "scs_khz=15 prbs=52 mcs_table=4 mcs=23 layers=1"
#define R_2_1_1_FDD "scs_khz=30 prbs=51 mcs_table=1 mcs=19 layers=2"
#define R_2_1_2_TDD "scs_khz=30 prbs=6 mcs_table=1 mcs=4 layers=1 first_prb=50 tdd_pattern=DDDDDDDSUU"
#define R_2_2_1_TDD "scs_khz=30 prbs=106 mcs_table=1 mcs=13 layers=1 tdd_pattern=DDDDDDDSUU"
#define R_2_2_2_TDD "scs_khz=30 prbs=106 mcs_table=1 mcs=13 layers=2 tdd_pattern=DDDDDDDSUU"
#define R_2_2_3_TDD "scs_khz=30 prbs=106 mcs_table=1 mcs=13 layers=3 tdd_pattern=DDDDDDDSUU"
#define R_2_2_4_TDD "scs_khz=30 prbs=106 mcs_table=1 mcs=13 layers=4 tdd_pattern=DDDDDDDSUU"
#define R_2_3_1_TDD "scs_khz=30 prbs=106 mcs_table=1 mcs=19 layers=2 tdd_pattern=DDDDDDDSUU"
#define R_2_4_1_TDD "scs_khz=30 prbs=106 mcs_table=2 mcs=24 layers=1 tdd_pattern=DDDDDDDSUU"

// PDSCH: the table and the test of TS 38.101-4 clause 5.2; the reference channel, the profile, the
// receive antennas and the HARQ processes; the percentage of the peak and its SNR; whether it is
// meant for a maximum-likelihood receiver; and further settings.
//
// PUSCH, from TS 38.104 V19.4.0 clauses 8.2.1 and 8.2.2: the reference channel and the receive
// antennas; the waveform, the spacing, the PRBs, the MCS table, the MCS and the layers; the profile;
// and the SNR for 70 % of the peak.
#define WS_NR_TESTS(PDSCH, PUSCH) \
    PDSCH("5.2.2.1.1-3/1-1", R_1_1_1_FDD, TDLB100, 2, 4, 70, -0.8, false, "prg_prbs=4") \
    PDSCH("5.2.2.1.1-3/1-2", R_1_1_2_FDD, TDLC300, 2, 4, 70, 0.2, false, "") \
    PDSCH("5.2.2.1.1-3/1-3", R_1_4_1_FDD, TDLA30, 2, 4, 70, 24.6, false, "") \
    PDSCH("5.2.2.1.1-3/1-4", R_1_2_1_FDD, TDLC300, 2, 8, 30, 1.1, false, "") \
    PDSCH("5.2.2.1.1-3/1-7", R_1_8_1_FDD, TDLC300, 2, 4, 70, 8.6, false, "doppler_hz=600") \
    PDSCH("5.2.2.1.1-3/1-8", R_1_17_1_FDD, TDLD30, 2, 4, 70, 29.5, false, "") \
    PDSCH("5.2.2.1.1-4/2-1", R_1_3_1_FDD, TDLA30, 2, 4, 70, 19.4, false, "") \
    PDSCH("5.2.2.1.1-4/2-2", R_2_1_1_FDD, TDLA30, 2, 4, 70, 19.7, false, "") \
    PDSCH("5.2.2.1.1-5/3-1", R_1_2_2_FDD, TDLA30, 2, 4, 70, 17.6, true, "correlation=medium detector=ml") \
    PDSCH("5.2.3.1.1-3/1-1", R_1_1_1_FDD, TDLB100, 4, 4, 70, -3.5, false, "prg_prbs=4") \
    PDSCH("5.2.3.1.1-3/1-2", R_1_1_2_FDD, TDLC300, 4, 4, 70, -2.9, false, "") \
    PDSCH("5.2.3.1.1-3/1-3", R_1_4_1_FDD, TDLA30, 4, 4, 70, 21.0, false, "") \
    PDSCH("5.2.3.1.1-3/1-4", R_1_2_1_FDD, TDLC300, 4, 8, 30, -1.5, false, "") \
    PDSCH("5.2.3.1.1-3/1-7", R_1_8_1_FDD, TDLC300, 4, 4, 70, 5.0, false, "doppler_hz=600") \
    PDSCH("5.2.3.1.1-3/1-8", R_1_17_1_FDD, TDLD30, 4, 4, 70, 26.3, false, "") \
    PDSCH("5.2.3.1.1-4/2-1", R_1_3_1_FDD, TDLA30, 4, 8, 70, 13.5, false, "") \
    PDSCH("5.2.3.1.1-4/2-2", R_2_1_1_FDD, TDLA30, 4, 4, 70, 13.7, false, "") \
    PDSCH("5.2.3.1.1-5/3-1", R_1_2_3_FDD, TDLA30, 4, 4, 70, 11.0, false, "prg_prbs=wideband") \
    PDSCH("5.2.3.1.1-6/4-1", R_1_2_4_FDD, TDLA30, 4, 4, 70, 15.6, false, "") \
    PDSCH("5.2.3.1.1-7/5-1", R_1_2_3_FDD, TDLA30, 4, 4, 70, 22.3, true, "correlation=medium-a") \
    PDSCH("5.2.4.1.1-3/1-1", R_1_3_1_FDD, TDLC300, 8, 4, 70, 13.5, false, "correlation=medium-b reserved_symbols=5/9") \
    PDSCH("5.2.4.1.1-5/3-1", R_1_3_7_FDD, TDLA30, 8, 4, 70, 12.8, false, "reserved_symbols=5/9") \
    PDSCH("5.2.2.1.15-3/1-1", R_1_2_1_FDD, TDLC300, 2, 4, 70, 15.4, false, "inr_db=7.77/2.29") \
    PDSCH("5.2.2.1.15-3/1-2", R_1_2_1_FDD, TDLA30, 2, 4, 70, 12.5, false, "inr_db=7.58") \
    PDSCH("5.2.3.1.15-3/1-1", R_1_2_1_FDD, TDLC300, 4, 4, 70, 10.1, false, "inr_db=7.77/2.29") \
    PDSCH("5.2.3.1.15-3/1-2", R_1_2_1_FDD, TDLA30, 4, 4, 70, 7.4, false, "inr_db=7.58") \
    PDSCH("5.2.2.2.1-3/1-2", R_2_1_2_TDD, TDLC300, 2, 8, 70, 0.2, false, "") \
    PDSCH("5.2.2.2.1-3/1-3", R_2_4_1_TDD, TDLA30, 2, 8, 70, 25.3, false, "") \
    PDSCH("5.2.2.2.1-3/1-4", R_2_2_1_TDD, TDLC300, 2, 16, 30, 1.6, false, "") \
    PDSCH("5.2.2.2.1-4/2-1", R_2_3_1_TDD, TDLA30, 2, 8, 70, 19.8, false, "") \
    PDSCH("5.2.2.2.1-5/3-1", R_2_2_2_TDD, TDLA30, 2, 8, 70, 18.0, true, "correlation=medium detector=ml") \
    PDSCH("5.2.3.2.1-3/1-2", R_2_1_2_TDD, TDLC300, 4, 8, 70, -2.7, false, "") \
    PDSCH("5.2.3.2.1-3/1-3", R_2_4_1_TDD, TDLA30, 4, 8, 70, 21.6, false, "") \
    PDSCH("5.2.3.2.1-3/1-4", R_2_2_1_TDD, TDLC300, 4, 16, 30, -1.2, false, "") \
    PDSCH("5.2.3.2.1-4/2-1", R_2_3_1_TDD, TDLA30, 4, 8, 70, 13.6, false, "") \
    PDSCH("5.2.3.2.1-5/3-1", R_2_2_3_TDD, TDLA30, 4, 8, 70, 11.1, false, "prg_prbs=wideband") \
    PDSCH("5.2.3.2.1-6/4-1", R_2_2_4_TDD, TDLA30, 4, 8, 70, 15.4, false, "") \
    PDSCH("5.2.3.2.1-7/5-1", R_2_2_3_TDD, TDLA30, 4, 8, 70, 22.9, true, "correlation=medium-a") \
    PUSCH("G-FR1-A3-8", 2, CP, 15, 25, 1, 2, 1, TDLB100, -2.3) \
    PUSCH("G-FR1-A4-8", 2, CP, 15, 25, 1, 16, 1, TDLC300, 10.1) \
    PUSCH("G-FR1-A5-8", 2, CP, 15, 25, 1, 20, 1, TDLA30, 12.3) \
    PUSCH("G-FR1-A9-1", 2, CP, 15, 25, 2, 20, 1, TDLA30, 19.1) \
    PUSCH("G-FR1-A3-8", 4, CP, 15, 25, 1, 2, 1, TDLB100, -5.8) \
    PUSCH("G-FR1-A4-8", 4, CP, 15, 25, 1, 16, 1, TDLC300, 6.2) \
    PUSCH("G-FR1-A5-8", 4, CP, 15, 25, 1, 20, 1, TDLA30, 8.8) \
    PUSCH("G-FR1-A9-1", 4, CP, 15, 25, 2, 20, 1, TDLA30, 15.5) \
    PUSCH("G-FR1-A3-8", 8, CP, 15, 25, 1, 2, 1, TDLB100, -8.7) \
    PUSCH("G-FR1-A4-8", 8, CP, 15, 25, 1, 16, 1, TDLC300, 3.0) \
    PUSCH("G-FR1-A5-8", 8, CP, 15, 25, 1, 20, 1, TDLA30, 5.6) \
    PUSCH("G-FR1-A9-1", 8, CP, 15, 25, 2, 20, 1, TDLA30, 12.4) \
    PUSCH("G-FR1-A3-22", 2, CP, 15, 25, 1, 2, 2, TDLB100, 1.0) \
    PUSCH("G-FR1-A4-22", 2, CP, 15, 25, 1, 16, 2, TDLC300, 18.2) \
    PUSCH("G-FR1-A3-22", 4, CP, 15, 25, 1, 2, 2, TDLB100, -2.3) \
    PUSCH("G-FR1-A4-22", 4, CP, 15, 25, 1, 16, 2, TDLC300, 11.0) \
    PUSCH("G-FR1-A3-22", 8, CP, 15, 25, 1, 2, 2, TDLB100, -5.3) \
    PUSCH("G-FR1-A4-22", 8, CP, 15, 25, 1, 16, 2, TDLC300, 6.8) \
    PUSCH("G-FR1-A3-39", 4, CP, 15, 25, 1, 2, 4, TDLB100, 1.8) \
    PUSCH("G-FR1-A7-1", 4, CP, 15, 25, 1, 12, 4, TDLC300, 14.6) \
    PUSCH("G-FR1-A11-1", 4, CP, 15, 25, 1, 17, 4, TDLA30, 19.2) \
    PUSCH("G-FR1-A3-39", 8, CP, 15, 25, 1, 2, 4, TDLB100, -1.5) \
    PUSCH("G-FR1-A7-1", 8, CP, 15, 25, 1, 12, 4, TDLC300, 8.0) \
    PUSCH("G-FR1-A11-1", 8, CP, 15, 25, 1, 17, 4, TDLA30, 11.6) \
    PUSCH("G-FR1-A3-9", 2, CP, 15, 52, 1, 2, 1, TDLB100, -2.5) \
    PUSCH("G-FR1-A4-9", 2, CP, 15, 52, 1, 16, 1, TDLC300, 10.2) \
    PUSCH("G-FR1-A5-9", 2, CP, 15, 52, 1, 20, 1, TDLA30, 12.2) \
    PUSCH("G-FR1-A9-2", 2, CP, 15, 52, 2, 20, 1, TDLA30, 19.5) \
    PUSCH("G-FR1-A3-9", 4, CP, 15, 52, 1, 2, 1, TDLB100, -6.0) \
    PUSCH("G-FR1-A4-9", 4, CP, 15, 52, 1, 16, 1, TDLC300, 6.3) \
    PUSCH("G-FR1-A5-9", 4, CP, 15, 52, 1, 20, 1, TDLA30, 8.6) \
    PUSCH("G-FR1-A9-2", 4, CP, 15, 52, 2, 20, 1, TDLA30, 15.9) \
    PUSCH("G-FR1-A3-9", 8, CP, 15, 52, 1, 2, 1, TDLB100, -8.7) \
    PUSCH("G-FR1-A4-9", 8, CP, 15, 52, 1, 16, 1, TDLC300, 3.1) \
    PUSCH("G-FR1-A5-9", 8, CP, 15, 52, 1, 20, 1, TDLA30, 5.5) \
    PUSCH("G-FR1-A9-2", 8, CP, 15, 52, 2, 20, 1, TDLA30, 12.6) \
    PUSCH("G-FR1-A3-23", 2, CP, 15, 52, 1, 2, 2, TDLB100, 1.7) \
    PUSCH("G-FR1-A4-23", 2, CP, 15, 52, 1, 16, 2, TDLC300, 18.3) \
    PUSCH("G-FR1-A3-23", 4, CP, 15, 52, 1, 2, 2, TDLB100, -2.0) \
    PUSCH("G-FR1-A4-23", 4, CP, 15, 52, 1, 16, 2, TDLC300, 11.2) \
    PUSCH("G-FR1-A3-23", 8, CP, 15, 52, 1, 2, 2, TDLB100, -5.5) \
    PUSCH("G-FR1-A4-23", 8, CP, 15, 52, 1, 16, 2, TDLC300, 6.8) \
    PUSCH("G-FR1-A3-10", 2, CP, 15, 106, 1, 2, 1, TDLB100, -2.1) \
    PUSCH("G-FR1-A4-10", 2, CP, 15, 106, 1, 16, 1, TDLC300, 10.0) \
    PUSCH("G-FR1-A5-10", 2, CP, 15, 106, 1, 20, 1, TDLA30, 12.4) \
    PUSCH("G-FR1-A3-10", 4, CP, 15, 106, 1, 2, 1, TDLB100, -5.5) \
    PUSCH("G-FR1-A4-10", 4, CP, 15, 106, 1, 16, 1, TDLC300, 6.2) \
    PUSCH("G-FR1-A5-10", 4, CP, 15, 106, 1, 20, 1, TDLA30, 8.6) \
    PUSCH("G-FR1-A3-10", 8, CP, 15, 106, 1, 2, 1, TDLB100, -8.5) \
    PUSCH("G-FR1-A4-10", 8, CP, 15, 106, 1, 16, 1, TDLC300, 3.0) \
    PUSCH("G-FR1-A5-10", 8, CP, 15, 106, 1, 20, 1, TDLA30, 5.5) \
    PUSCH("G-FR1-A3-24", 2, CP, 15, 106, 1, 2, 2, TDLB100, 2.1) \
    PUSCH("G-FR1-A4-24", 2, CP, 15, 106, 1, 16, 2, TDLC300, 18.3) \
    PUSCH("G-FR1-A3-24", 4, CP, 15, 106, 1, 2, 2, TDLB100, -1.8) \
    PUSCH("G-FR1-A4-24", 4, CP, 15, 106, 1, 16, 2, TDLC300, 11.1) \
    PUSCH("G-FR1-A3-24", 8, CP, 15, 106, 1, 2, 2, TDLB100, -5.3) \
    PUSCH("G-FR1-A4-24", 8, CP, 15, 106, 1, 16, 2, TDLC300, 6.9) \
    PUSCH("G-FR1-A11-2", 4, CP, 15, 106, 1, 17, 4, TDLA30, 20.1) \
    PUSCH("G-FR1-A11-2", 8, CP, 15, 106, 1, 17, 4, TDLA30, 11.9) \
    PUSCH("G-FR1-A3-14", 2, CP, 30, 273, 1, 2, 1, TDLB100, -2.8) \
    PUSCH("G-FR1-A4-14", 2, CP, 30, 273, 1, 16, 1, TDLC300, 10.2) \
    PUSCH("G-FR1-A5-14", 2, CP, 30, 273, 1, 20, 1, TDLA30, 13.0) \
    PUSCH("G-FR1-A9-5", 2, CP, 30, 273, 2, 20, 1, TDLA30, 21.1) \
    PUSCH("G-FR1-A3-14", 4, CP, 30, 273, 1, 2, 1, TDLB100, -5.8) \
    PUSCH("G-FR1-A4-14", 4, CP, 30, 273, 1, 16, 1, TDLC300, 6.5) \
    PUSCH("G-FR1-A5-14", 4, CP, 30, 273, 1, 20, 1, TDLA30, 9.0) \
    PUSCH("G-FR1-A9-5", 4, CP, 30, 273, 2, 20, 1, TDLA30, 16.7) \
    PUSCH("G-FR1-A3-14", 8, CP, 30, 273, 1, 2, 1, TDLB100, -8.7) \
    PUSCH("G-FR1-A4-14", 8, CP, 30, 273, 1, 16, 1, TDLC300, 3.2) \
    PUSCH("G-FR1-A5-14", 8, CP, 30, 273, 1, 20, 1, TDLA30, 5.8) \
    PUSCH("G-FR1-A9-5", 8, CP, 30, 273, 2, 20, 1, TDLA30, 13.1) \
    PUSCH("G-FR1-A3-28", 2, CP, 30, 273, 1, 2, 2, TDLB100, 1.4) \
    PUSCH("G-FR1-A4-28", 2, CP, 30, 273, 1, 16, 2, TDLC300, 19.2) \
    PUSCH("G-FR1-A3-28", 4, CP, 30, 273, 1, 2, 2, TDLB100, -2.2) \
    PUSCH("G-FR1-A4-28", 4, CP, 30, 273, 1, 16, 2, TDLC300, 11.6) \
    PUSCH("G-FR1-A3-28", 8, CP, 30, 273, 1, 2, 2, TDLB100, -5.2) \
    PUSCH("G-FR1-A4-28", 8, CP, 30, 273, 1, 16, 2, TDLC300, 7.1) \
    PUSCH("G-FR1-A3-42", 4, CP, 30, 273, 1, 2, 4, TDLB100, 2.0) \
    PUSCH("G-FR1-A7-4", 4, CP, 30, 273, 1, 12, 4, TDLC300, 15.8) \
    PUSCH("G-FR1-A11-6", 4, CP, 30, 273, 1, 17, 4, TDLA30, 20.6) \
    PUSCH("G-FR1-A3-42", 8, CP, 30, 273, 1, 2, 4, TDLB100, -1.4) \
    PUSCH("G-FR1-A7-4", 8, CP, 30, 273, 1, 12, 4, TDLC300, 8.5) \
    PUSCH("G-FR1-A11-6", 8, CP, 30, 273, 1, 17, 4, TDLA30, 12.2) \
    PUSCH("G-FR1-A3-31", 2, DFT_S, 15, 25, 1, 2, 1, TDLB100, -2.4) \
    PUSCH("G-FR1-A3-31", 4, DFT_S, 15, 25, 1, 2, 1, TDLB100, -5.7) \
    PUSCH("G-FR1-A3-31", 8, DFT_S, 15, 25, 1, 2, 1, TDLB100, -8.5) \
    PUSCH("G-FR1-A3-32", 2, DFT_S, 30, 24, 1, 2, 1, TDLB100, -2.5) \
    PUSCH("G-FR1-A3-32", 4, DFT_S, 30, 24, 1, 2, 1, TDLB100, -5.7) \
    PUSCH("G-FR1-A3-32", 8, DFT_S, 30, 24, 1, 2, 1, TDLB100, -8.4)
// clang-format on
