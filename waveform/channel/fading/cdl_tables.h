// The clusters of the clustered delay lines (CDL) of 3GPP TR 38.901 clause 7.7.1.
#pragma once

#include "waveform/channel/fading.h"

enum { WS_CDL_MAX_CLUSTERS = 24, WS_CDL_RAYS = 20 };

// The tables are for the downlink, so these are their AOD, AOA, ZOD and ZOA.
enum { WS_BS_AZIMUTH, WS_UE_AZIMUTH, WS_BS_ZENITH, WS_UE_ZENITH, WS_CDL_ANGLES };

typedef struct {
    double normalised_delay, power_db, angles_deg[WS_CDL_ANGLES];
} ws_cdl_cluster_t;

typedef struct {
    bool has_los; // then clusters[0] is the single ray of the line of sight
    size_t count;
    double xpr_db;                     // the cross-polarisation power ratio
    double spreads_deg[WS_CDL_ANGLES]; // of the rays within a cluster
    ws_cdl_cluster_t clusters[WS_CDL_MAX_CLUSTERS];
} ws_cdl_table_t;

// Returns the table of a model from WS_FADING_CDL_A to WS_FADING_CDL_E.
const ws_cdl_table_t *ws_cdl_table(ws_fading_model_t model);

// Returns a ray's angle from the centre of its cluster, for a spread of 1.
double ws_cdl_ray_offset(size_t ray);
