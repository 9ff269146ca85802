/* Keeps gcov's counters exact among threads and workers, in a build for scripts/coverage. The
 * linker's --wrap sends the program's calls of each function f to __wrap_f. */
#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

void __real___gcov_dump(void), __wrap___gcov_dump(void);
void __real___gcov_exit(void), __wrap___gcov_exit(void);

typedef void team_start(void (*share)(void *), void *data, unsigned threads, unsigned flags);
team_start __real_GOMP_parallel, __wrap_GOMP_parallel;
__typeof__(kill) __real_kill, __wrap_kill;
__typeof__(send) __real_send, __wrap_send;
__typeof__(recv) __real_recv, __wrap_recv;
__typeof__(_exit) __real__exit, __wrap__exit;

typedef struct team {
    void (*share)(void *);
    void *data;
    pthread_mutex_t turn;
} team;

static void take_turn(void *shared) {
    team *all = shared;
    (void)pthread_mutex_lock(&all->turn);
    all->share(all->data);
    (void)pthread_mutex_unlock(&all->turn);
}

/* Threads take turns. gcov finds most counts as differences of others, so a lost increment would
 * make a line look reached; and atomic increments are many times slower. */
void __wrap_GOMP_parallel(void (*share)(void *), void *data, unsigned threads, unsigned flags) {
    __real_GOMP_parallel(take_turn, &(team){share, data, PTHREAD_MUTEX_INITIALIZER}, threads,
                         flags);
}

enum { DISMISSAL = SIGUSR2 };

static volatile sig_atomic_t answered_on = -1; /* the channel, while a worker has no point to do */

/* A sweep kills its workers, with their counts. Here an idle one is made to leave by itself. */
int __wrap_kill(pid_t process, int signal_number) {
    return __real_kill(process, signal_number == SIGKILL ? DISMISSAL : signal_number);
}

static void on_dismissal(int signal_number) {
    (void)signal_number;
    if (answered_on < 0 || shutdown(answered_on, SHUT_RDWR) != 0)
        (void)raise(SIGKILL);
}

ssize_t __wrap_send(int channel, const void *bytes, size_t count, int flags) {
    answered_on = channel;
    return __real_send(channel, bytes, count, flags);
}

ssize_t __wrap_recv(int channel, void *bytes, size_t count, int flags) {
    const ssize_t received = __real_recv(channel, bytes, count, flags);
    if (received > 0)
        answered_on = -1;
    return received;
}

/* Under a cap on their size, a process would cut short the files that hold the counts of all. */
static bool may_save(void) {
    struct rlimit size;
    return getrlimit(RLIMIT_FSIZE, &size) == 0 && size.rlim_cur == RLIM_INFINITY;
}

void __wrap___gcov_dump(void) {
    if (may_save())
        __real___gcov_dump();
}

void __wrap___gcov_exit(void) {
    if (may_save())
        __real___gcov_exit();
}

/* From the handlers of Ctrl-C and its timer nothing is saved, since a function that they interrupt
 * has counts that do not add up. */
void __wrap__exit(int status) {
    sigset_t blocked;
    (void)pthread_sigmask(SIG_BLOCK, NULL, &blocked);
    if (!sigismember(&blocked, SIGINT) && !sigismember(&blocked, SIGALRM)) {
        (void)alarm(0);
        __wrap___gcov_dump();
    }
    __real__exit(status);
}

static void become_worker(void) {
    answered_on = -1;
    (void)signal(DISMISSAL, on_dismissal);
}

__attribute__((constructor)) static void prepare(void) {
    (void)pthread_atfork(NULL, NULL, become_worker);
}
