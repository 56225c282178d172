// Answers the clients of a standing coordinator: it turns each request into a call of the service,
// and the outcome into a reply.
#pragma once

#include "coordinator/service/exports.h"
#include "coordinator/service/service.h"

typedef struct {
    ws_exporter_t exporter;
    // Prints a status for a client of version 0.1.0, which takes only text. The status is of the
    // whole farm if `is_overview`, and otherwise of one sweep.
    void (*print_status)(FILE *to, const ws_farm_status_t *status, bool is_overview);
} ws_requests_settings_t;

typedef struct ws_requests ws_requests_t;

// Starts to answer the farm's requests. The farm and the service must outlive the result.
ws_requests_t *ws_requests_new(ws_farm_t *farm, ws_service_t *service,
                               const ws_requests_settings_t *settings);

// Stops answering, and ends the exports that are under way. Accepts NULL.
void ws_requests_destroy(ws_requests_t *requests);

// Ends the exports whose clients have received everything or have left. Call it after each step of
// the farm.
void ws_requests_tidy(ws_requests_t *requests);
