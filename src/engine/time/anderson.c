/* The changes of the residual are kept orthonormal, and those of G are combined along with them,
 * so the least-squares problem is a few inner products. A full history starts afresh. */
#include "engine/time/anderson.h"

#include "engine/base/memory.h"

#include <math.h>
#include <string.h>

/* The most changes that are combined. */
enum { DEPTH = 10 };

/* A change of which less than this is new would only add its rounding errors. */
static const double INDEPENDENT = 1e-7;

/* A residual G(v) - v with its image G(v), or the changes of both. Each array holds all components,
 * one after another. */
typedef struct vectors {
    double *residual, *image;
} vectors;

struct hexp_anderson {
    const hexp_system *system;
    double *weight; /* of each component's residual */
    size_t length;  /* of each array */
    bool has_previous;
    vectors previous;
    int count; /* of the changes */
    vectors changes[DEPTH];
};

static hexp_status allocate(hexp_anderson *anderson, vectors *arrays) {
    if (!arrays->residual)
        arrays->residual = hexp_new(anderson, anderson->length, sizeof(double));
    if (!arrays->image)
        arrays->image = hexp_new(anderson, anderson->length, sizeof(double));
    HEXP_ALLOCATED(arrays->residual && arrays->image);
    return HEXP_OK;
}

hexp_status hexp_anderson_new(const hexp_system *system, const double *size,
                              hexp_anderson **anderson) {
    HEXP_SCOPED hexp_anderson *made = hexp_new(NULL, 1, sizeof *made);
    HEXP_ALLOCATED(made);
    made->system = system;
    HEXP_ALLOCATED(made->weight = hexp_new(made, (size_t)system->components, sizeof(double)));
    for (int i = 0; i < system->components; i++) {
        made->weight[i] = 1 / size[i];
        made->length += system->domain[i]->layout.size;
    }
    HEXP_TRY(allocate(made, &made->previous));
    *anderson = hexp_retain(made);
    return HEXP_OK;
}

/* With a sum for each lane, so that the compiler can vectorise it. */
static double inner_product(const double *a, const double *b, size_t length) {
    double lanes[HEXP_LANES] = {0}, total = 0;
    for (size_t i = 0; i < length; i += HEXP_LANES)
        for (size_t lane = 0; lane < HEXP_LANES; lane++)
            lanes[lane] += a[i + lane] * b[i + lane];
    for (size_t lane = 0; lane < HEXP_LANES; lane++)
        total += lanes[lane];
    return total;
}

static void subtract(double *restrict from, double factor, const double *restrict values,
                     size_t length) {
    for (size_t i = 0; i < length; i++)
        from[i] -= factor * values[i];
}

/* The latest residual and image become the previous ones, and `change` gets the difference. */
static void record(hexp_anderson *anderson, const hexp_level *v, const hexp_level *image,
                   vectors change) {
    const vectors previous = anderson->previous;
    for (size_t i = 0, at = 0; i < (size_t)v->components; i++) {
        const double *from = v->u[i]->values, *to = image->u[i]->values;
        for (size_t m = 0; m < anderson->system->domain[i]->layout.size; m++, at++) {
            const double residual = anderson->weight[i] * (to[m] - from[m]);
            change.residual[at] = residual - previous.residual[at];
            change.image[at] = to[m] - previous.image[at];
            previous.residual[at] = residual;
            previous.image[at] = to[m];
        }
    }
}

/* Tells whether enough of the change is left to be of use. */
static bool orthonormalise(const hexp_anderson *anderson, vectors change) {
    const size_t length = anderson->length;
    const double before = sqrt(inner_product(change.residual, change.residual, length));
    for (int m = 0; m < anderson->count; m++) {
        const vectors earlier = anderson->changes[m];
        const double projection = inner_product(earlier.residual, change.residual, length);
        subtract(change.residual, projection, earlier.residual, length);
        subtract(change.image, projection, earlier.image, length);
    }
    const double after = sqrt(inner_product(change.residual, change.residual, length));
    if (!(after > INDEPENDENT * before))
        return false;
    const double inverse = 1 / after;
    for (size_t i = 0; i < length; i++) {
        change.residual[i] *= inverse;
        change.image[i] *= inverse;
    }
    return true;
}

hexp_status hexp_anderson_mix(hexp_anderson *anderson, const hexp_level *v, hexp_level *image) {
    if (anderson->count == DEPTH)
        anderson->count = 0;
    HEXP_TRY(allocate(anderson, &anderson->changes[anderson->count]));
    const vectors change = anderson->changes[anderson->count];
    record(anderson, v, image, change);
    const bool is_new = anderson->has_previous && orthonormalise(anderson, change);
    anderson->count = is_new ? anderson->count + 1 : 0;
    anderson->has_previous = true;
    for (int m = 0; m < anderson->count; m++) {
        const vectors earlier = anderson->changes[m];
        const double projection =
            inner_product(earlier.residual, anderson->previous.residual, anderson->length);
        for (size_t i = 0, at = 0; i < (size_t)v->components; i++) {
            const size_t size = anderson->system->domain[i]->layout.size;
            subtract(image->u[i]->values, projection, earlier.image + at, size);
            at += size;
        }
    }
    return HEXP_OK;
}
