#include "cluster/desk.h"

#include <string.h>

#include "base/numbers.h"

void qs_desk_init(qs_desk *desk)
{
    *desk = (qs_desk){0};
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_mutex_init(&desk->mutex, NULL);
    pthread_cond_init(&desk->for_workers, NULL);
    pthread_cond_init(&desk->for_main, &monotonic);
    pthread_condattr_destroy(&monotonic);
}

void qs_desk_free(qs_desk *desk)
{
    pthread_mutex_destroy(&desk->mutex);
    pthread_cond_destroy(&desk->for_workers);
    pthread_cond_destroy(&desk->for_main);
    qs_buffer_free(&desk->deals);
    qs_buffer_free(&desk->reports);
}

/* The queues hold about one item a thread. */
static bool pop(qs_buffer *queue, void *item, size_t size)
{
    if (queue->length == 0) {
        return false;
    }
    memcpy(item, queue->bytes, size);
    queue->length -= size;
    memmove(queue->bytes, queue->bytes + size, queue->length);
    return true;
}

/* Returns false once the time has come. */
static bool sleep_until(qs_desk *desk, double time)
{
    time_t whole = (time_t)time;
    struct timespec limit = {whole, (long)(1e9 * (time - (double)whole))};
    return pthread_cond_timedwait(&desk->for_main, &desk->mutex, &limit) == 0;
}

bool qs_desk_take(qs_desk *desk, qs_deal *deal)
{
    pthread_mutex_lock(&desk->mutex);
    desk->idle++;
    while (!desk->closed && desk->deals.length == 0) {
        pthread_cond_wait(&desk->for_workers, &desk->mutex);
    }
    desk->idle--;
    bool taken = !desk->closed && pop(&desk->deals, deal, sizeof *deal);
    desk->working += taken;
    pthread_mutex_unlock(&desk->mutex);
    return taken;
}

void qs_desk_report(qs_desk *desk, const qs_report *report)
{
    pthread_mutex_lock(&desk->mutex);
    if (report) {
        qs_buffer_append(&desk->reports, report, sizeof *report);
    } else {
        atomic_store(&desk->halt, true);
    }
    desk->working--;
    pthread_cond_signal(&desk->for_main);
    pthread_mutex_unlock(&desk->mutex);
}

void qs_desk_deal(qs_desk *desk, qs_deal deal)
{
    pthread_mutex_lock(&desk->mutex);
    qs_buffer_append(&desk->deals, &deal, sizeof deal);
    pthread_cond_signal(&desk->for_workers);
    pthread_mutex_unlock(&desk->mutex);
}

bool qs_desk_collect(qs_desk *desk, qs_report *report)
{
    pthread_mutex_lock(&desk->mutex);
    bool collected = pop(&desk->reports, report, sizeof *report);
    pthread_mutex_unlock(&desk->mutex);
    return collected;
}

void qs_desk_wait(qs_desk *desk, double seconds, double hurried)
{
    pthread_mutex_lock(&desk->mutex);
    if (desk->reports.length == 0) {
        bool starving = desk->idle * sizeof(qs_deal) > desk->deals.length;
        sleep_until(desk, qs_seconds() + (starving ? hurried : seconds));
    }
    pthread_mutex_unlock(&desk->mutex);
}

bool qs_desk_close(qs_desk *desk, double seconds)
{
    double limit = qs_seconds() + seconds;
    pthread_mutex_lock(&desk->mutex);
    desk->closed = true;
    pthread_cond_broadcast(&desk->for_workers);
    while (desk->working > 0 && sleep_until(desk, limit)) {
    }
    bool quiet = desk->working == 0;
    pthread_mutex_unlock(&desk->mutex);
    return quiet;
}
