#include "engine/system/band.h"

#include "engine/base/memory.h"

hexp_status hexp_band_init(void *owner, size_t length, hexp_band *band) {
    *band = (hexp_band){.length = length,
                        .weight = hexp_new(owner, HEXP_DIAGONALS * length, sizeof(double)),
                        .group_reach = hexp_new(owner, length / HEXP_LANES + 1, 1)};
    HEXP_ALLOCATED(band->weight && band->group_reach);
    return HEXP_OK;
}

void hexp_band_survey(hexp_band *band, size_t count, int most_reach) {
    band->reach = 0;
    band->identity = true;
    for (size_t i = 0; i < count; i++) {
        int reach = most_reach;
        while (reach > 0 && hexp_band_weight(band, reach, i) == 0 &&
               hexp_band_weight(band, -reach, i) == 0)
            reach--;
        band->identity = band->identity && reach == 0 && hexp_band_weight(band, 0, i) == 1;
        if (reach > band->reach)
            band->reach = reach;
        if (reach > band->group_reach[i / HEXP_LANES])
            band->group_reach[i / HEXP_LANES] = (unsigned char)hexp_kernel_reach(reach);
    }
}

bool hexp_band_equals(const hexp_band *one, const hexp_band *other) {
    if (one->reach != other->reach)
        return false;
    for (int o = -one->reach; o <= one->reach; o++)
        for (size_t i = 0; i < one->length; i++)
            if (hexp_band_weight(one, o, i) != hexp_band_weight(other, o, i))
                return false;
    return true;
}
