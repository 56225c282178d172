// TR 38.901 equations 7.5-22 and 7.5-29.
#include "waveform/channel/fading/ray_kernels.h"

#include "waveform/channel/fading/phasor_simd.h"

// Writes the phase of a ray at each place of the panel.
WS_INLINE void steer(const ws_panel_t *panel, vf32 azimuth_turns, vc32 zenith, vc32 *places) {
    const vf32 per_column = 0.5F * zenith.im * vf32_sin_turns(azimuth_turns);
    const vf32 per_row = 0.5F * zenith.re;
    for (size_t column = 0; column < panel->columns; column++)
        for (size_t row = 0; row < panel->rows; row++)
            *places++ = vc32_phasor(per_column * (float)column + per_row * (float)row);
}

WS_INLINE vc32 couple(const float ue_field[2], const vc32 matrix[4], const float bs_field[2]) {
    vc32 sum = {0};
    for (size_t i = 0; i < 4; i++)
        sum = vc32_add(sum, vc32_scale(matrix[i], vf32_splat(ue_field[i / 2] * bs_field[i % 2])));
    return sum;
}

WS_INLINE void set_lanes(const ws_panel_t *bs, const ws_panel_t *ue, const ws_ray_t *ray,
                         float travel_turns, size_t tone, size_t at, ws_tone_group_t *group) {
    vf32 angles[WS_CDL_ANGLES];
    for (size_t i = 0; i < WS_CDL_ANGLES; i++)
        angles[i] = vf32_load(ray->angles_turns[i].lanes + at);
    vc32 matrix[4], at_bs[WS_MAX_FADING_ANTENNAS], at_ue[WS_MAX_FADING_ANTENNAS];
    for (size_t i = 0; i < 4; i++)
        matrix[i] = vc32_scale(vc32_phasor(vf32_uniform(ray->phases[i] + at)),
                               vf32_load(ray->magnitudes[i].lanes + at));
    const vc32 ue_zenith = vc32_phasor(angles[WS_UE_ZENITH]);
    steer(bs, angles[WS_BS_AZIMUTH], vc32_phasor(angles[WS_BS_ZENITH]), at_bs);
    steer(ue, angles[WS_UE_AZIMUTH], ue_zenith, at_ue);
    vf32_store(group->shifts[tone].lanes + at,
               ue_zenith.im * vc32_phasor(angles[WS_UE_AZIMUTH] - travel_turns).re);

    const size_t bs_places = bs->columns * bs->rows, ue_places = ue->columns * ue->rows;
    for (size_t p = 0; p < bs->polarisations; p++)
        for (size_t q = 0; q < ue->polarisations; q++) {
            const vc32 coupling = couple(ue->fields[q], matrix, bs->fields[p]);
            for (size_t u = 0; u < ue_places; u++) {
                const vc32 received = vc32_times(coupling, at_ue[u]);
                size_t pair = p * bs_places * bs->stride + (q * ue_places + u) * ue->stride;
                for (size_t b = 0; b < bs_places; b++, pair += bs->stride) {
                    const vc32 gain = vc32_times(received, at_bs[b]);
                    ws_path_gains_t *to = &group->amplitudes[pair * group->tones + tone];
                    vf32_store(to->re + at, gain.re);
                    vf32_store(to->im + at, gain.im);
                }
            }
        }
}

static void set_tone(const ws_panel_t *bs, const ws_panel_t *ue, const ws_ray_t *ray,
                     float travel_turns, size_t tone, ws_tone_group_t *group) {
    for (size_t at = 0; at < group->paths; at += LANES32)
        set_lanes(bs, ue, ray, travel_turns, tone, at, group);
}

WS_DEFINE_KERNELS(ws_ray_kernels) = {set_tone};
