// Takes a database of an older format to the present one.
#pragma once

#include "coordinator/store/file/database.h"

// Migrates from `format`, within the writer's transaction. An empty file has format 0.
void ws_migrate(ws_database_t *database, int format);
