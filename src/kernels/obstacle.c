/* Keeping a solution above an obstacle. */
#include "kernels/vector.h"

void KERNEL(project)(double *u, double *multiplier, const double *obstacle, double dt,
                     size_t length) {
    const double inverse = 1 / dt;
    for (size_t i = 0; i < length; i += WIDTH) {
        const vector unconstrained = load(u + i) - dt * load(multiplier + i);
        const vector least = load(obstacle + i);
        const vector constrained = choose((mask)(unconstrained < least), least, unconstrained);
        store(u + i, constrained);
        store(multiplier + i, inverse * (constrained - unconstrained));
    }
}

void KERNEL(guess_contact)(const hexp_contact *contact, const double *multiplier, double chances) {
    for (size_t i = 0; i < contact->length; i += WIDTH) {
        const mask held = multiplier ? (mask)(load(multiplier + i) > 0) : (mask){0};
        store(contact->is_free + i, choose(held, splat(0), splat(1)));
        store(contact->chances + i, splat(chances));
    }
}

bool KERNEL(update_contact)(const hexp_contact *shared) {
    const hexp_contact contact = *shared; /* no store can change a copy, so it stays in registers */
    const double inverse = 1 / contact.c;
    mask changed = {0};
    for (size_t i = 0; i < contact.length; i += WIDTH) {
        const vector x = load(contact.x + i);
        /* x - c A x - b, which is c times the multiplier that would keep x where it is */
        const vector push = x - contact.c * load(contact.multiplier + i) - load(contact.b + i);
        const mask was_free = (mask)(load(contact.is_free + i) > 0);
        const mask held = was_free & (mask)(x < load(contact.least + i) - contact.slack);
        const vector chances = load(contact.chances + i);
        const mask freed = ~was_free & (mask)(chances > 0) & (mask)(push < -contact.slack);
        store(contact.is_free + i, choose((was_free & ~held) | freed, splat(1), splat(0)));
        store(contact.multiplier + i,
              choose(~was_free & (mask)(push > 0), inverse * push, splat(0)));
        store(contact.chances + i, choose(freed, chances - 1, chances));
        changed |= held | freed;
    }
    return any(changed);
}
