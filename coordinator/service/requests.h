// A standing coordinator's replies to its clients. Each reply is text, fetched a page at a time.
#pragma once

#include "coordinator/service/service.h"

typedef struct ws_requests ws_requests_t;

// Takes the farm's requests until it is destroyed. Both must outlive it. `path` is the database's.
ws_requests_t *ws_requests_new(ws_farm_t *farm, ws_service_t *service, const char *path);
void ws_requests_destroy(ws_requests_t *requests);

// Ends the exports whose clients have had all, or have left. Call it after each step of the farm.
void ws_requests_tidy(ws_requests_t *requests);
