#include "engine/run/history.h"

#include "engine/base/memory.h"

void hexp_history_keep(hexp_history *history, int count) {
    while (history->count > count)
        hexp_release(history->level[--history->count]);
}

void hexp_history_push(hexp_history *history, hexp_level *level, double dt) {
    hexp_history_keep(history, history->capacity - 1);
    for (int l = history->count++; l > 0; l--) {
        history->level[l] = history->level[l - 1];
        history->dt[l] = history->dt[l - 1];
    }
    history->level[0] = hexp_retain(level);
    history->dt[0] = dt;
    history->steps++;
}

void hexp_history_restart(hexp_history *history, hexp_level *level) {
    hexp_history_keep(history, 0);
    hexp_history_push(history, level, 0);
    history->steps = 0;
}
