/* What a program's own threads may share: fields, and the pools that their arrays go back to. */
#include "engine/base/memory.h"
#include "engine/space/evaluate.h"
#include "engine/system/array.h"

#include <pthread.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

#define OK(call) assert_int_equal(call, HEXP_OK)

enum { NODES = 3, THREADS = 4, ROUNDS = 200000 };

static hexp_grid *line(void) {
    hexp_axis *axis = NULL;
    hexp_grid *grid = NULL;
    OK(hexp_axis_uniform(&(hexp_axis_config){.name = "x", .to = 1, .cells = NODES - 1}, &axis));
    OK(hexp_grid_new((const hexp_axis *[]){axis}, 1, &grid));
    hexp_axis_release(axis);
    return grid;
}

static hexp_field *contested;
static const double *seen_by_rival;
static int completions;

static void *store_as_rival(void *unused) {
    if (hexp_field_store(contested) == HEXP_OK)
        seen_by_rival = contested->values;
    return unused;
}

/* The first thread to ask for the values is overtaken by another. */
static void complete_slowly(const hexp_window *window, double *values) {
    (void)window;
    if (completions++ == 0) {
        pthread_t rival;
        assert_int_equal(pthread_create(&rival, NULL, store_as_rival, NULL), 0);
        assert_int_equal(pthread_join(rival, NULL), 0);
    }
    for (int i = 0; i < NODES; i++)
        values[i] = i * i;
}

static void values_that_one_thread_has_stored_stay_in_place(void **state) {
    (void)state;
    const size_t before = hexp_memory_in_use();
    hexp_grid *grid = line();
    hexp_window *window = hexp_new(NULL, 1, sizeof *window);
    assert_non_null(window);
    window->complete = complete_slowly;
    OK(hexp_field_from_window(grid, HEXP_ALL_AXES, window, NULL, &contested));
    OK(hexp_field_store(contested));
    assert_int_equal(completions, 2);
    assert_ptr_equal(contested->values, seen_by_rival);
    assert_true(seen_by_rival[2] == 4);
    hexp_release(window);
    hexp_field_release(contested);
    hexp_grid_release(grid);
    assert_int_equal(hexp_memory_in_use(), before);
}

typedef struct borrower {
    pthread_t thread;
    hexp_pool *pool;
    int clashes;
} borrower;

/* An array is marked while it is held, and so must come without a mark. */
static void *borrow(void *context) {
    borrower *self = context;
    for (int round = 0; round < ROUNDS; round++) {
        hexp_array *array = NULL;
        if (hexp_array_take(self->pool, &array) != HEXP_OK) {
            self->clashes++;
            break;
        }
        volatile double *mark = array->values;
        self->clashes += *mark != 0;
        *mark = 1;
        *mark = 0;
        hexp_release(array);
    }
    return NULL;
}

static void a_pool_lends_no_array_twice_and_loses_none(void **state) {
    (void)state;
    const size_t before = hexp_memory_in_use();
    hexp_pool *pool = NULL;
    OK(hexp_pool_new(&(hexp_layout){.size = NODES}, THREADS / 2, &pool));
    borrower borrowers[THREADS];
    for (borrower *each = borrowers; each < borrowers + THREADS; each++) {
        *each = (borrower){.pool = pool};
        assert_int_equal(pthread_create(&each->thread, NULL, borrow, each), 0);
    }
    int clashes = 0;
    for (borrower *each = borrowers; each < borrowers + THREADS; each++) {
        assert_int_equal(pthread_join(each->thread, NULL), 0);
        clashes += each->clashes;
    }
    assert_int_equal(clashes, 0);
    hexp_release(pool);
    assert_int_equal(hexp_memory_in_use(), before);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_that_one_thread_has_stored_stay_in_place),
        cmocka_unit_test(a_pool_lends_no_array_twice_and_loses_none)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
