#include "engine/run/course.h"

#include "engine/base/memory.h"

#include <float.h>

/* The difference of two times is uncertain by a few roundings of the later. */
static const double ROUNDINGS = 4 * DBL_EPSILON;

hexp_stride hexp_course_stride(const hexp_course *course, size_t taken) {
    if (course->strides)
        return course->strides[taken];
    return (hexp_stride){.t = course->T * ((double)(taken + 1) / (double)course->steps),
                         .dt = course->T / (double)course->steps};
}

double hexp_course_time(const hexp_course *course, size_t taken) {
    return taken > 0 ? hexp_course_stride(course, taken - 1).t : 0;
}

size_t hexp_course_steps_up_to(const hexp_course *course, double t) {
    size_t low = 0, high = course->steps + 1; /* `low` steps end by t, and `high` do not */
    while (high - low > 1) {
        const size_t middle = low + (high - low) / 2;
        if (hexp_course_time(course, middle) <= t)
            low = middle;
        else
            high = middle;
    }
    if (low == course->steps)
        return low;
    const double before = hexp_course_time(course, low), after = hexp_course_time(course, low + 1);
    const bool is_next_but_for_rounding = after - t < t - before && hexp_same_time(t, after);
    return is_next_but_for_rounding ? low + 1 : low;
}

static hexp_status check_times(const double *times, size_t count, double T) {
    for (size_t n = 0; n < count; n++) {
        const double before = n > 0 ? times[n - 1] : 0;
        const bool is_leading_zero = n == 0 && times[n] == 0;
        HEXP_REQUIRE(times[n] > before || is_leading_zero,
                     "the 'times' must increase from 0, but number %zu is %.15g, after %.15g",
                     n + 1, times[n], before);
    }
    HEXP_REQUIRE(isfinite(times[count - 1]) && hexp_same_time(times[count - 1], T),
                 "the 'times' must end at T = %.15g, but the last is %.15g", T, times[count - 1]);
    HEXP_REQUIRE(count == 1 || times[count - 2] < T,
                 "the 'times' must end at T = %.15g, but reach it before the last", T);
    return HEXP_OK;
}

/* The size of step n, or that of a recent step, whose factors are at hand, if it is as good. */
static double choose_size(const hexp_stride *strides, size_t n) {
    const double size = strides[n].t - (n > 0 ? strides[n - 1].t : 0);
    const double rounding = fmin(ROUNDINGS * strides[n].t, HEXP_SAME_SIZE * size);
    for (size_t back = 1; back <= HEXP_SOLVERS_PER_SHELF && back <= n; back++)
        if (fabs(strides[n - back].dt - size) <= rounding)
            return strides[n - back].dt;
    return size;
}

static hexp_status follow_times(void *owner, const double *times, size_t count,
                                hexp_course *course) {
    HEXP_REQUIRE(count >= 1 && count <= HEXP_MAX_STEPS,
                 "'times' must have from 1 to %d entries, got %zu", HEXP_MAX_STEPS, count);
    HEXP_TRY(check_times(times, count, course->T));
    const double *ends = times[0] == 0 ? times + 1 : times;
    course->steps = count - (size_t)(ends - times);
    hexp_stride *strides = hexp_new(owner, course->steps, sizeof *strides);
    HEXP_ALLOCATED(strides);
    for (size_t n = 0; n < course->steps; n++) {
        strides[n].t = n + 1 < course->steps ? ends[n] : course->T;
        strides[n].dt = choose_size(strides, n);
    }
    course->strides = strides;
    return HEXP_OK;
}

static hexp_status place_events(void *owner, const hexp_events *events, hexp_course *course) {
    size_t *steps = hexp_new(owner, events->count, sizeof *steps);
    HEXP_ALLOCATED(steps);
    for (size_t m = 0; m < events->count; m++) {
        const double t = events->times[m];
        steps[m] = hexp_course_steps_up_to(course, t);
        if (hexp_same_time(t, hexp_course_time(course, steps[m])))
            continue;
        HEXP_REQUIRE(course->strides,
                     "the %s must fall on steps, but with 'steps' = %zu the one at t = %g falls at "
                     "step %.12g",
                     events->name, course->steps, t, t / course->T * (double)course->steps);
        return HEXP_FAIL(HEXP_INVALID,
                         "the %s must fall on steps, but the one at t = %.15g falls between the "
                         "'times' %.15g and %.15g",
                         events->name, t, hexp_course_time(course, steps[m]),
                         hexp_course_time(course, steps[m] + 1));
    }
    course->event_steps = steps;
    return HEXP_OK;
}

hexp_status hexp_course_init(void *owner, const hexp_stepper_config *config,
                             const hexp_system *system, hexp_course *course) {
    *course = (hexp_course){.T = system->T, .steps = config->steps};
    if (config->times)
        HEXP_TRY(follow_times(owner, config->times, config->time_count, course));
    HEXP_REQUIRE(course->steps >= 1 && course->steps <= HEXP_MAX_STEPS,
                 "'steps' must be from 1 to %d, got %zu", HEXP_MAX_STEPS, course->steps);
    return place_events(owner, &system->events, course);
}
