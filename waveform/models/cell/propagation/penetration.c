#include "waveform/models/cell/propagation/penetration.h"

double ws_wall_loss_db(double carrier_ghz, bool is_high_loss) {
    const double glass_db = is_high_loss ? 23 + 0.3 * carrier_ghz : 2 + 0.2 * carrier_ghz;
    const double glass_share = is_high_loss ? 0.7 : 0.3, concrete_db = 5 + 4 * carrier_ghz;
    return 5 - ws_to_db(glass_share * ws_from_db(-glass_db) +
                        (1 - glass_share) * ws_from_db(-concrete_db));
}

double ws_penetration_loss_db(const ws_ue_traits_t *traits, const double wall_loss_db[2]) {
    if (traits->motion == WS_DRIVING)
        return 9 + 5 * traits->loss_deviate;
    if (!traits->is_indoors)
        return 0;
    return wall_loss_db[traits->has_high_loss_wall] + 0.5 * traits->indoor_m +
           (traits->has_high_loss_wall ? 6.5 : 4.4) * traits->loss_deviate;
}
