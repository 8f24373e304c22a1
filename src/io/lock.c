#include "io/lock.h"

#include "base/error.h"
#include "base/log.h"
#include "base/memory.h"
#include "io/files.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define LOCK_FILE ".lock"

// In seconds. A file untouched for LONG_DEAD is not watched, however the hosts' clocks differ.
enum { BEAT = 2, WATCH = 12, LONG_DEAD = 900 };
enum { MICROSECONDS_BETWEEN_TRIES = 50000 };

struct Lock {
    char *directory, *path;
    char *signature; // "HOST PROCESS\n"
    int file;
    bool is_beating, is_lost;
    pthread_t heart;
    sem_t released;
};

static bool refuse(const Lock *lock, const char *holder) {
    int letters = holder ? (int)strcspn(holder, " \n") : 0;
    return error_raise(
        EXIT_FILE_ERROR,
        "another job%s%.*s is writing to %s; stop it, or set another output.directory",
        letters ? " on " : "", letters, letters ? holder : "", lock->directory);
}

// NFS promises fresh times only to a new open.
static time_t last_touched(const Lock *lock) {
    struct stat status = {0};
    int file = open(lock->path, O_RDONLY | O_CLOEXEC);
    if (file < 0 || fstat(file, &status) != 0)
        file_error("read", lock->path);
    if (file >= 0)
        close(file);
    return status.st_mtime;
}

static bool holder_is_alive(const Lock *lock) {
    time_t touched = last_touched(lock);
    if (time(NULL) - touched > LONG_DEAD)
        return false;
    for (int waited = 0; waited < WATCH && !error_pending(); waited++) {
        sleep(1);
        if (last_touched(lock) != touched)
            return true;
    }
    return false;
}

static bool is_free(const Lock *lock, bool awaited) {
    bool has_flock = flock(lock->file, LOCK_EX | LOCK_NB) == 0;
    bool is_taken = !has_flock && errno == EWOULDBLOCK;
    char *holder = file_read(lock->directory, LOCK_FILE);
    size_t host = strcspn(lock->signature, " ") + 1;
    if (!is_taken && holder && holder[0] &&
        !(has_flock && strncmp(holder, lock->signature, host) == 0)) {
        if (!awaited)
            log_info("A job on %.*s has not released %s; seeing whether it still runs",
                     (int)strcspn(holder, " \n"), holder, lock->directory);
        is_taken = holder_is_alive(lock);
    }
    if (is_taken && !awaited)
        refuse(lock, holder);
    free(holder);
    return !is_taken && !error_pending();
}

static bool becomes_free(const Lock *lock, bool awaited) {
    while (!is_free(lock, awaited)) {
        if (error_pending())
            return false;
        flock(lock->file, LOCK_UN);
        usleep(MICROSECONDS_BETWEEN_TRIES);
    }
    return true;
}

static bool sign(const Lock *lock) {
    return (ftruncate(lock->file, 0) == 0 || file_error("write", lock->path)) &&
           file_append(lock->path, lock->signature, strlen(lock->signature));
}

// A thread, since one step or one solve may take longer than another job will wait.
static void *beat(void *context) {
    Lock *lock = context;
    for (struct timespec next;;) {
        clock_gettime(CLOCK_REALTIME, &next);
        next.tv_sec += BEAT;
        if (sem_timedwait(&lock->released, &next) == 0)
            return NULL;
        futimens(lock->file, NULL);
    }
}

static bool start_beating(Lock *lock) {
    sem_init(&lock->released, 0, 0);
    errno = pthread_create(&lock->heart, NULL, beat, lock);
    lock->is_beating = errno == 0;
    return lock->is_beating || file_error("start the thread that keeps", lock->path);
}

static Lock *acquire(const char *directory, bool awaited) {
    char host[256] = "";
    gethostname(host, sizeof host - 1);
    Lock *lock = NEW(Lock, 1);
    *lock = (Lock){.directory = text_format("%s", directory),
                   .path = text_format("%s/" LOCK_FILE, directory),
                   .signature = text_format("%s %ld\n", host, (long)getpid()),
                   .file = -1};
    if (file_make_parents(lock->path)) {
        lock->file = open(lock->path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
        if (lock->file < 0)
            file_error("write in the directory", directory);
    }
    if (lock->file >= 0 && becomes_free(lock, awaited) && sign(lock) && start_beating(lock))
        return lock;
    lock_release(lock);
    return NULL;
}

Lock *lock_acquire(const char *directory) {
    return acquire(directory, false);
}

Lock *lock_await(const char *directory) {
    return acquire(directory, true);
}

// A process that was killed may stay in the list for a while, but loses its flock at once.
static bool process_holds(const char *path, pid_t process) {
    if (kill(process, 0) != 0 && errno != EPERM)
        return false;
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    const bool holds = file < 0 || flock(file, LOCK_SH | LOCK_NB) != 0;
    if (file >= 0)
        close(file);
    return holds;
}

bool lock_seems_taken(const char *directory) {
    char *path = text_format("%s/" LOCK_FILE, directory), host[256] = "";
    char *holder = file_read(directory, LOCK_FILE), *process = holder;
    struct stat status;
    bool is_taken =
        holder && holder[0] && stat(path, &status) == 0 && time(NULL) - status.st_mtime <= WATCH;
    gethostname(host, sizeof host - 1);
    if (is_taken && strcmp(strsep(&process, " "), host) == 0 && process)
        is_taken = process_holds(path, (pid_t)strtol(process, NULL, 10));
    free(holder);
    free(path);
    return is_taken;
}

bool lock_is_held(Lock *lock) {
    char *holder = file_read(lock->directory, LOCK_FILE);
    if (holder && strcmp(holder, lock->signature) != 0)
        lock->is_lost = true;
    if (lock->is_lost)
        refuse(lock, holder);
    free(holder);
    return !lock->is_lost;
}

void lock_release(Lock *lock) {
    if (!lock)
        return;
    if (lock->is_beating) {
        sem_post(&lock->released);
        pthread_join(lock->heart, NULL);
        sem_destroy(&lock->released);
        if (lock_is_held(lock) && ftruncate(lock->file, 0) != 0)
            file_error("release", lock->path);
    }
    if (lock->file >= 0)
        close(lock->file);
    free(lock->signature);
    free(lock->path);
    free(lock->directory);
    free(lock);
}
