// The antennas at the two ends of a clustered delay line.
#pragma once

#include "waveform/channel/fading/ray_kernels.h"

// Refuses rows that the base station's antennas do not fill.
bool ws_panels_check(const ws_fading_config_t *config, ws_error_t *error);

// Gives both panels, for a configuration that passed the check.
void ws_panels_of(const ws_fading_config_t *config, ws_panel_t *bs, ws_panel_t *ue);

// Returns the power gain of a base station's element in a direction, relative to its boresight.
double ws_panel_element_gain(double azimuth_deg, double zenith_deg);

// Returns the mean power, over the pairs of antennas, of a ray whose polarisation matrix has
// independent phases, a diagonal of power 1 and other entries of power `leak`.
double ws_panels_scattered_power(const ws_panel_t *bs, const ws_panel_t *ue, double leak);

// Returns that mean power for the matrix of the line of sight, [1 0; 0 -1].
double ws_panels_los_power(const ws_panel_t *bs, const ws_panel_t *ue);
