#include "engine/system/band.h"

#include "engine/base/memory.h"

#include <stdlib.h>

hexp_status hexp_band_init(void *owner, size_t length, hexp_band *band) {
    *band = (hexp_band){.length = length,
                        .weight = hexp_new(owner, HEXP_DIAGONALS * length, sizeof(double)),
                        .group_reach = hexp_new(owner, length / HEXP_LANES + 1, 1)};
    HEXP_ALLOCATED(band->weight && band->group_reach);
    return HEXP_OK;
}

void hexp_band_survey(hexp_band *band, size_t count) {
    band->reach = 0;
    band->identity = true;
    for (size_t i = 0; i < count; i++) {
        unsigned char *group_reach = &band->group_reach[i / HEXP_LANES];
        for (int o = -HEXP_REACH; o <= HEXP_REACH; o++) {
            const double weight = hexp_band_weight(band, o, i);
            band->identity = band->identity && weight == (o == 0);
            if (weight != 0 && abs(o) > *group_reach)
                *group_reach = (unsigned char)abs(o);
        }
        if (*group_reach > band->reach)
            band->reach = *group_reach;
    }
}

bool hexp_band_equals(const hexp_band *one, const hexp_band *other) {
    for (size_t i = 0; i < HEXP_DIAGONALS * one->length; i++)
        if (one->weight[i] != other->weight[i])
            return false;
    return true;
}
