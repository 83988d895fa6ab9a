/* Where jobs wait: a queue in order of joining, and a heap by size. A job is known by the time at
 * which it arrived. Start both zeroed, and release their `items` with free. */
#ifndef QS_JOBS_H
#define QS_JOBS_H

#include <stddef.h>

typedef struct {
    double *items;
    size_t first, count, capacity;
} qs_queue;

void qs_queue_make_room(qs_queue *queue);

static inline void qs_queue_push(qs_queue *queue, double arrived)
{
    if (queue->first + queue->count == queue->capacity) {
        qs_queue_make_room(queue);
    }
    queue->items[queue->first + queue->count++] = arrived;
}

static inline double qs_queue_pop(qs_queue *queue)
{
    queue->count--;
    // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): no service ends in an empty queue
    return queue->items[queue->first++];
}

/* Both remove the job at `position`. The first keeps the others in order; the second is quicker,
 * and puts the head of the queue in its place. */
double qs_queue_take_in_order(qs_queue *queue, size_t position);
double qs_queue_take(qs_queue *queue, size_t position);

typedef struct {
    double size, arrived;
} qs_sized_job;

/* items[0] is the smallest job, and of equals the oldest. Its size may be lowered in place. */
typedef struct {
    qs_sized_job *items;
    size_t count, capacity;
} qs_heap;

void qs_heap_push(qs_heap *heap, qs_sized_job job);

/* Removes items[0], and returns the time at which it arrived. */
double qs_heap_pop(qs_heap *heap);

#endif
