// The loss through the outer wall of a building or the body of a car: TR 38.901 clause 7.4.3.
#pragma once

#include "waveform/models/cell/deployment/ue_traits.h"

// Returns the mean loss through a low-loss or a high-loss wall.
double ws_wall_loss_db(double carrier_ghz, bool is_high_loss);

// Returns a UE's penetration loss, which is 0 outdoors. `wall_loss_db` has the two results of
// ws_wall_loss_db, the low loss first.
double ws_penetration_loss_db(const ws_ue_traits_t *traits, const double wall_loss_db[2]);
