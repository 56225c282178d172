#include "waveform/models/cell/radio/reception.h"

#include "common/exact_math.h"
#include "common/memory.h"
#include "waveform/models/cell/radio/prb_range.h"
#include "waveform/models/cell/random/hash_mix.h"
#include "waveform/models/cell/state/shard_messages.h"

enum { DITHER_STEP = 277 }; // a prime above every count of PRBs

static const double LIGHT_M_PER_S = 3e8;

static const uint8_t *broadcast_row(const ws_network_t *network, uint32_t ru) {
    return network->broadcast + ru * ws_broadcast_row_bytes(&network->settings);
}

static uint32_t first_slot_prbs(const uint8_t *row) {
    return row[0] | (uint32_t)row[1] << 8;
}

// Sums the loads of a band's RUs around the station, and returns their count.
static uint32_t sum_loads(const ws_network_t *network, size_t band) {
    const ws_station_t *station = network->station;
    const ws_cell_layout_t *layout = network->layout;
    const ws_neighbourhood_t *near = ws_large_scale_neighbourhood(
        network->large_scale, band, layout->sites[layout->rus[station->ru].site].position_m);
    const size_t slots = network->settings.window_slots;
    uint32_t *restrict sums = memset(network->summed_loads, 0, slots * sizeof *sums);
    uint32_t rus = 0;
    for (size_t i = 0; i < near->inner_count; i++) {
        const ws_site_t *site = &layout->sites[ws_neighbour(near, i)];
        for (uint32_t ru = site->first_ru; ru < site->first_ru + site->sectors; ru++) {
            if (ru == station->ru)
                continue;
            const uint8_t *restrict row = broadcast_row(network, ru);
            sums[0] += first_slot_prbs(row);
            for (size_t slot = 1; slot < slots; slot++)
                sums[slot] += row[slot + 1];
            rus++;
        }
    }
    return rus;
}

// The lumped interferers are taken to be as busy as the RUs around the station. Of several bands,
// each counts by the power that those RUs can send into the station's PRBs.
static void average_loads(const ws_network_t *network, const ws_band_t *own) {
    const size_t slots = network->settings.window_slots;
    float *loads = memset(network->lumped_loads, 0, slots * sizeof *loads);
    double total_mw = 0;
    for (size_t i = 0; i < WS_BANDS; i++) {
        const ws_band_t *band = &network->settings.bands[i];
        const uint32_t rus = own->overlaps[i].prbs > 0 ? sum_loads(network, i) : 0;
        if (rus == 0)
            continue;
        const double power_mw =
            ws_from_db(band->power_dbm) * rus * own->overlaps[i].prbs / band->prbs;
        total_mw += power_mw;
        const float weight = (float)(power_mw / total_mw), share = 1 / (float)(rus * band->prbs);
        for (size_t slot = 0; slot < slots; slot++) {
            const uint32_t prbs = network->summed_loads[slot]
                                  << (slot > 0 ? ws_load_code_shift(band->prbs) : 0);
            loads[slot] += weight * (WS_MIN((float)prbs * share, 1) - loads[slot]);
        }
    }
}

void ws_reception_prepare(ws_network_t *network) {
    const ws_cell_settings_t *settings = &network->settings;
    const ws_band_t *band = &settings->bands[network->layout->rus[network->station->ru].band];
    const double rows_per_m =
        WS_FADING_ROWS_PER_WAVELENGTH * band->carrier_ghz * 1e9 / LIGHT_M_PER_S;
    for (size_t motion = 0; motion < WS_MOTIONS; motion++)
        network->rows_per_slot_x65536[motion] =
            (uint64_t)(65536 * rows_per_m * settings->speed_m_per_s[motion] * settings->slot_s);
    average_loads(network, band);
}

static uint32_t sent_prbs(const ws_network_t *network, uint32_t ru, uint32_t band_prbs) {
    const uint32_t age = network->slot - network->first_slot;
    const uint8_t *row = broadcast_row(network, ru);
    const uint32_t prbs =
        age == 0 ? first_slot_prbs(row) : (uint32_t)row[age + 1] << ws_load_code_shift(band_prbs);
    return WS_MIN(prbs, band_prbs);
}

// Maps the allocation of an RU in another band onto the station's PRBs. That RU is taken to fill
// the same share of the overlap as of its own band.
static void fit_into_overlap(const ws_network_t *network, uint32_t ru, const ws_band_t *own,
                             ws_faded_signal_t *signal) {
    const ws_ru_t *sender = &network->layout->rus[ru];
    const uint32_t sender_prbs = network->settings.bands[sender->band].prbs;
    const ws_overlap_t *overlap = &own->overlaps[sender->band];
    if (overlap->prbs == own->prbs && sender_prbs == own->prbs)
        return;
    if (overlap->prbs == 0) {
        signal->prbs = 0;
        return;
    }
    // The dither rounds up in just enough slots to keep the mean.
    const uint32_t dither = (network->slot + ru) * DITHER_STEP % sender_prbs;
    signal->prbs =
        (uint16_t)((sent_prbs(network, ru, sender_prbs) * overlap->prbs + dither) / sender_prbs);
    signal->first_prb =
        (uint16_t)(overlap->first_prb +
                   sender->first_prb * (overlap->prbs - signal->prbs + 1) / sender_prbs);
}

// Returns a link's gains from PRB 0 on. `rows` is how far the UE has travelled through the table.
static const ws_gain_code_t *fading_of(const ws_network_t *network, ws_link_t link, uint32_t salt,
                                       uint32_t rows) {
    uint32_t word = link.ru % WS_LOS_BIT * 0x9E3779B9U + salt;
    WS_HASH_MIX(word);
    return ws_fading_table_row(network->fadings[link.ru / WS_LOS_BIT], word, rows);
}

// Lists the signals that reach a UE on some PRBs. From the
// middle of `network->signals`, the interferers that cover them all are listed downwards and the
// others upwards, since a branch on each would often be guessed wrong.
static ws_reception_t receive(const ws_network_t *restrict network, const ws_ue_t *ue,
                              ws_prb_range_t heard) {
    const uint32_t band_prbs = network->station->band_prbs,
                   age = network->slot - network->first_slot, salt = ue->state.salt;
    const ws_ru_t *rus = network->layout->rus;
    const uint8_t band = rus[network->station->ru].band;
    const uint32_t rows =
        (uint32_t)(network->slot * network->rows_per_slot_x65536[ue->state.motion] >> 16);
    const size_t link_count = network->station->link_count;
    const ws_link_t *links = ue->links;
    const ws_gain_code_t *wanted = fading_of(network, links[0], salt, rows);
    // The links' rows of the fading table are far apart and rarely cached.
    __builtin_prefetch(wanted + heard.first_prb);
    ws_faded_signal_t *middle = network->signals + link_count, *first = middle - 1, *end = middle;
    for (const ws_link_t *link = links + 1; link < links + link_count; link++) {
        const uint32_t ru = link->ru % WS_LOS_BIT;
        ws_faded_signal_t signal = {fading_of(network, *link, salt, rows),
                                    ws_power_decode(link->power), rus[ru].first_prb,
                                    (uint16_t)sent_prbs(network, ru, band_prbs)};
        __builtin_prefetch(signal.fading + heard.first_prb);
        if (rus[ru].band != band)
            fit_into_overlap(network, ru, &network->settings.bands[band], &signal);
        const ws_prb_range_t sent = {signal.first_prb, signal.prbs * (uint32_t)(link->power > 0)};
        const ptrdiff_t covers = ws_prb_range_covers(sent, heard, band_prbs),
                        touches = ws_prb_range_touches(sent, heard, band_prbs);
        end[(first - end) & -covers] = signal; // at `first` if it covers
        first -= covers;
        end += touches - covers;
    }
    *first = (ws_faded_signal_t){.fading = wanted, .power = ws_power_decode(links[0].power)};
    return (ws_reception_t){
        first, (size_t)(end - first), (size_t)(middle - first - 1),
        1 + ws_power_decode(ue->state.lumped_power) * network->lumped_loads[age], band_prbs};
}

void ws_reception_sinr(const ws_network_t *network, const ws_ue_t *ue, uint32_t first_prb,
                       uint32_t prbs, float *sinr) {
    const uint32_t band_prbs = network->station->band_prbs;
    first_prb += network->layout->rus[network->station->ru].first_prb;
    first_prb -= first_prb >= band_prbs ? band_prbs : 0;
    const ws_reception_t reception = receive(network, ue, (ws_prb_range_t){first_prb, prbs});
    const uint32_t before_end = WS_MIN(prbs, band_prbs - first_prb);
    network->kernels->sinr(&reception, first_prb, before_end, sinr);
    if (before_end < prbs)
        network->kernels->sinr(&reception, 0, prbs - before_end, sinr + before_end);
}

// The report before this one has arrived by now, since the delay is at most the period.
void ws_reception_report_cqi(const ws_network_t *network, ws_ue_t *ue) {
    const ws_reception_t reception =
        receive(network, ue, (ws_prb_range_t){0, network->station->band_prbs});
    _Alignas(WS_CACHE_LINE_BYTES) float sinr[WS_CELL_MAX_PRBS + WS_PRB_PADDING];
    memset(sinr + reception.band_prbs, 0, WS_EESM_PADDING * sizeof *sinr);
    network->kernels->sinr(&reception, 0, reception.band_prbs, sinr);
    ws_ue_state_t *state = &ue->state;
    state->cqi = state->next_cqi;
    state->next_cqi =
        (uint8_t)ws_abstraction_cqi(network->abstraction, sinr, reception.band_prbs, state->cqi);
}
