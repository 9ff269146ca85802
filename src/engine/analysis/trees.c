/* Each order condition belongs to a rooted tree whose vertices are parts. The test equation has an
 * unknown per tree: its derivative, in the part at the root, is a power of t times the product of
 * the subtrees' unknowns. From zero, one step of size 1 gives 1 / density for exactly those trees
 * whose condition holds. */
#include "engine/analysis/trees.h"

#include "engine/analysis/test_problem.h"
#include "engine/base/memory.h"

#include <math.h>

enum { HIGHEST_ORDER = 8, CONSTANTS = 2, NO_PART = -1 };

/* An order with more conditions than this is not tried. */
enum { MOST_TREES = 2000000 };

typedef struct tree {
    int part;  /* at its root */
    int order; /* the number of its vertices, of which each power of t is one */
    int time_power;
    int children;
    int child[HIGHEST_ORDER]; /* the subtrees, by their places in the forest */
    double density;           /* its order times the densities of the subtrees */
} tree;

/* Subtrees come before the trees that hold them. The first CONSTANTS stay 1, and have order 0: with
 * them, even the smallest equation has the three unknowns that a field needs. */
typedef struct forest {
    hexp_order_config setting;
    int count;
    tree *trees;
} forest;

static double derivative(const tree *root, double t, const double *u) {
    double value = 1;
    for (int m = 0; m < root->time_power; m++)
        value *= t;
    for (int m = 0; m < root->children; m++)
        value *= u[root->child[m]];
    return value;
}

static void evaluate(const void *model, int part, double t, const double *u, double *out) {
    const forest *all = model;
    for (int i = 0; i < all->count; i++)
        out[i] = all->trees[i].part == part ? derivative(&all->trees[i], t, u) : 0;
}

static void correct(const void *model, int part, double t, double c, const double *u, double *out) {
    const forest *all = model;
    for (int i = 0; i < all->count; i++)
        out[i] = u[i] + (all->trees[i].part == part ? c * derivative(&all->trees[i], t, out) : 0);
}

/* Counts each tree that completes `root` with subtrees numbered below `below`, and with powers of
 * t. It stores those that the capacity has room for. */
static void complete(forest *all, int capacity, tree root, int vertices_left, int below) {
    root.time_power = vertices_left;
    if (all->count < capacity)
        all->trees[all->count] = root;
    all->count++;
    for (int i = CONSTANTS; i < below && all->trees[i].order <= vertices_left; i++) {
        tree grown = root;
        grown.child[grown.children++] = i;
        grown.density *= all->trees[i].density;
        complete(all, capacity, grown, vertices_left - all->trees[i].order, i + 1);
    }
}

/* Adds the trees of this order to a forest that has all smaller ones. */
static void add_order(forest *all, int capacity, int order) {
    const int smaller = all->count, first_part = all->setting.has_explicit ? 0 : 1;
    for (int part = first_part; part <= all->setting.parts; part++)
        complete(all, capacity, (tree){.part = part, .order = order, .density = order}, order - 1,
                 smaller);
}

/* The trees of the next order are counted first, and then stored. */
static hexp_status grow(const forest *small, int order, forest **large) {
    forest counted = *small;
    add_order(&counted, 0, order);
    HEXP_SCOPED forest *made = hexp_copy(NULL, small, 1, sizeof *small);
    HEXP_ALLOCATED(made);
    HEXP_ALLOCATED(made->trees = hexp_new(made, (size_t)counted.count, sizeof(tree)));
    for (int i = 0; i < small->count; i++)
        made->trees[i] = small->trees[i];
    add_order(made, counted.count, order);
    *large = hexp_retain(made);
    return HEXP_OK;
}

static hexp_status conditions_hold(const forest *all, const hexp_scheme *scheme, bool *hold) {
    const hexp_test_equation equation = {all->setting.parts, (size_t)all->count, evaluate, correct,
                                         all};
    HEXP_SCOPED double *u = hexp_new(NULL, equation.size, sizeof *u);
    HEXP_ALLOCATED(u);
    for (int i = 0; i < CONSTANTS; i++)
        u[i] = 1;
    HEXP_TRY(hexp_test_step(&equation, scheme, u));
    *hold = true;
    for (int i = 0; i < all->count; i++)
        *hold = *hold && fabs(u[i] - 1 / all->trees[i].density) <= all->setting.tolerance;
    return HEXP_OK;
}

/* Each order has less than 3 times as many trees as the one before, for each kind of vertex. */
static bool is_small(const forest *all) {
    return !all || 3.0 * (all->setting.parts + 2) * all->count <= MOST_TREES;
}

hexp_status hexp_order_by_trees(const hexp_scheme *scheme, hexp_order_config setting, int *order) {
    tree constants[CONSTANTS] = {{.part = NO_PART, .density = 1}, {.part = NO_PART, .density = 1}};
    const forest seed = {.setting = setting, .count = CONSTANTS, .trees = constants};
    HEXP_SCOPED forest *known = NULL;
    const int highest = setting.highest > 0 ? setting.highest : HIGHEST_ORDER;
    int reached = 0;
    while (reached < highest && is_small(known)) {
        forest *larger = NULL;
        HEXP_TRY(grow(known ? known : &seed, reached + 1, &larger));
        hexp_release(known);
        known = larger;
        bool hold = false;
        HEXP_TRY(conditions_hold(known, scheme, &hold));
        if (!hold)
            break;
        reached++;
    }
    *order = reached;
    return HEXP_OK;
}
