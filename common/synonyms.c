#include "common/synonyms.h"

#include "common/memory.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

static const struct {
    const char *theirs, *ours;
} SYNONYMS[] = {{"bler", "fer"},
                {"per", "fer"},
                {"harq", "transmissions"},
                {"ibo", "backoff_db"},
                {"obo", "output_backoff_db"},
                {"n", "coded_bits"},
                {"k", "info_bits"}};

ws_reworded_t ws_reword(const char *name) {
    ws_reworded_t reworded;
    snprintf(reworded.text, sizeof reworded.text, "%s", name);
    const size_t first_length = strcspn(name, "_");
    const char *last = strrchr(name, '_');
    for (size_t i = 0; i < WS_COUNT_OF(SYNONYMS); i++) {
        const char *theirs = SYNONYMS[i].theirs, *ours = SYNONYMS[i].ours;
        if (first_length == strlen(theirs) && strncasecmp(name, theirs, first_length) == 0)
            snprintf(reworded.text, sizeof reworded.text, "%s%s", ours, name + first_length);
        else if (last && strcasecmp(last + 1, theirs) == 0)
            snprintf(reworded.text, sizeof reworded.text, "%.*s_%s", (int)(last - name), name,
                     ours);
    }
    return reworded;
}
