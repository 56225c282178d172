#include "waveform/channel/fading/clustered.h"

#include "common/exact_math.h"
#include "waveform/channel/fading/panels.h"

#include <math.h>

typedef struct {
    bool is_los;
    float angles_turns[WS_CDL_ANGLES][WS_CDL_RAYS];
    float magnitudes[WS_CDL_RAYS]
                    [WS_CDL_RAYS]; // of a ray, by the base station's azimuth and zenith
} cluster_t;

struct ws_clustered {
    ws_panel_t bs, ue;
    float leak_magnitude; // of the field that changes its polarisation
    size_t count;
    cluster_t clusters[WS_CDL_MAX_CLUSTERS];
};

// Step 1. Returns the cluster's mean power behind the base station's element.
static double spread_rays(const ws_cdl_table_t *table, size_t index, cluster_t *cluster) {
    const ws_cdl_cluster_t *row = &table->clusters[index];
    cluster->is_los = table->has_los && index == 0;
    const size_t rays = cluster->is_los ? 1 : WS_CDL_RAYS;
    double angles_deg[WS_CDL_ANGLES][WS_CDL_RAYS];
    for (size_t angle = 0; angle < WS_CDL_ANGLES; angle++)
        for (size_t ray = 0; ray < WS_CDL_RAYS; ray++) {
            const double spread_deg = cluster->is_los ? 0 : table->spreads_deg[angle];
            angles_deg[angle][ray] = row->angles_deg[angle] + spread_deg * ws_cdl_ray_offset(ray);
            cluster->angles_turns[angle][ray] = (float)(angles_deg[angle][ray] / 360);
        }
    const double ray_power = ws_from_db(row->power_db) / (double)rays;
    double sum = 0;
    for (size_t a = 0; a < rays; a++)
        for (size_t z = 0; z < rays; z++) {
            const double power = ray_power * ws_panel_element_gain(angles_deg[WS_BS_AZIMUTH][a],
                                                                   angles_deg[WS_BS_ZENITH][z]);
            cluster->magnitudes[a][z] = (float)sqrt(power);
            sum += power;
        }
    return sum / (double)rays;
}

ws_clustered_t *ws_clustered_new(const ws_fading_config_t *config, const ws_path_order_t *order) {
    const ws_cdl_table_t *table = ws_cdl_table(config->model);
    ws_clustered_t *clustered = ws_alloc(1, sizeof *clustered);
    ws_panels_of(config, &clustered->bs, &clustered->ue);
    const double leak = ws_from_db(-table->xpr_db);
    const double scattered = ws_panels_scattered_power(&clustered->bs, &clustered->ue, leak);
    const double los = ws_panels_los_power(&clustered->bs, &clustered->ue);
    clustered->leak_magnitude = (float)sqrt(leak);
    clustered->count = table->count;
    double total_power = 0;
    for (size_t i = 0; i < table->count; i++) {
        const double power = spread_rays(table, order->path[i], &clustered->clusters[i]);
        total_power += power * (clustered->clusters[i].is_los ? los : scattered);
    }
    const float scale = (float)(1 / sqrt(total_power));
    for (size_t i = 0; i < table->count; i++)
        for (size_t a = 0; a < WS_CDL_RAYS; a++)
            for (size_t z = 0; z < WS_CDL_RAYS; z++)
                clustered->clusters[i].magnitudes[a][z] *= scale;
    return clustered;
}

// Step 2. The base station's azimuths stay in order, and the three other angles are shuffled.
static void couple_rays(ws_stream_t *stream, uint8_t picks[WS_CDL_ANGLES][WS_CDL_RAYS]) {
    uint32_t words[WS_CDL_ANGLES * WS_CDL_RAYS];
    ws_stream_words(stream, words, WS_COUNT_OF(words));
    for (size_t angle = 0; angle < WS_CDL_ANGLES; angle++)
        for (size_t ray = 0; ray < WS_CDL_RAYS; ray++) {
            const uint64_t word = words[angle * WS_CDL_RAYS + ray];
            const size_t other = angle == WS_BS_AZIMUTH ? ray : (size_t)(word * (ray + 1) >> 32);
            picks[angle][ray] = picks[angle][other];
            picks[angle][other] = (uint8_t)ray;
        }
}

// Puts a cluster's ray into a lane whose phases are drawn. The line of sight has one ray, whose
// matrix is [1 0; 0 -1] times a phase.
static void place_ray(const cluster_t *cluster, uint8_t picks[WS_CDL_ANGLES][WS_CDL_RAYS],
                      size_t number, float leak_magnitude, size_t lane, ws_ray_t *ray) {
    for (size_t angle = 0; angle < WS_CDL_ANGLES; angle++)
        ray->angles_turns[angle].lanes[lane] = cluster->angles_turns[angle][picks[angle][number]];
    const size_t zenith = cluster->is_los ? 0 : picks[WS_BS_ZENITH][number];
    const float kept = cluster->magnitudes[number][zenith];
    const float leaked = cluster->is_los ? 0 : kept * leak_magnitude;
    ray->magnitudes[0].lanes[lane] = ray->magnitudes[3].lanes[lane] = kept;
    ray->magnitudes[1].lanes[lane] = ray->magnitudes[2].lanes[lane] = leaked;
    if (cluster->is_los)
        ray->phases[3][lane] = ray->phases[0][lane] ^ 0x80000000U;
}

static void draw_group(const ws_clustered_t *clustered, const cluster_t *clusters,
                       float travel_turns, ws_stream_t *stream, ws_tone_group_t *group) {
    uint8_t picks[WS_PATH_LANES][WS_CDL_ANGLES][WS_CDL_RAYS] = {0};
    for (size_t lane = 0; lane < group->paths; lane++)
        couple_rays(stream, picks[lane]);
    ws_ray_t ray = {0};
    for (size_t number = 0; number < WS_CDL_RAYS; number++) {
        ws_stream_words(stream, (uint32_t *)ray.phases, sizeof ray.phases / sizeof(uint32_t));
        for (size_t lane = 0; lane < group->paths; lane++)
            place_ray(&clusters[lane], picks[lane], number, clustered->leak_magnitude, lane, &ray);
        ws_ray_kernels()->set_tone(&clustered->bs, &clustered->ue, &ray, travel_turns, number,
                                   group);
    }
}

void ws_clustered_draw(const ws_clustered_t *clustered, ws_stream_t *stream,
                       ws_tone_group_t *groups) {
    uint32_t word = 0;
    ws_stream_words(stream, &word, 1);
    const float travel_turns = (float)(word >> 8) * 0x1p-24F;
    for (size_t first = 0; first < clustered->count; first += WS_PATH_LANES)
        draw_group(clustered, clustered->clusters + first, travel_turns, stream, groups++);
}
