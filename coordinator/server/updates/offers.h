// Answers the workers that ask for published programs. It keeps no state for any of them, and it
// checks no signature, since the workers must not trust it anyway.
#pragma once

#include "coordinator/server/notices.h"
#include "protocol/wire.h"

// The parts that all workers together get between two calls of ws_offers_refresh.
enum { WS_RELEASE_BYTES_PER_REFRESH = 4 << 20 };

typedef struct ws_offers ws_offers_t;

// Starts to follow what is published beside the coordinator's key. With NULL, nothing ever is.
ws_offers_t *ws_offers_new(const char *key_path, ws_notices_t notices);

// Closes the files, and destroys the offers.
void ws_offers_destroy(ws_offers_t *offers);

// Notices what has been published or withdrawn, and renews the allowance of bytes.
void ws_offers_refresh(ws_offers_t *offers);

// Returns the answer to a WS_RELEASE_FETCH, which is valid until the next call of any function
// here.
ws_message_t ws_offers_answer(ws_offers_t *offers, const ws_message_t *fetch);
