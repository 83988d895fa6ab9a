#include "simulate/jobs.h"

#include <stdbool.h>
#include <string.h>

#include "base/memory.h"

enum { SPARE_ROOM = 256 };

/* At least half is left free, so that a job is seldom moved. */
void qs_queue_make_room(qs_queue *queue)
{
    queue->items =
        qs_reserve(queue->items, &queue->capacity, 2 * queue->count + SPARE_ROOM, sizeof(double));
    memmove(queue->items, queue->items + queue->first, queue->count * sizeof(double));
    queue->first = 0;
}

double qs_queue_take_in_order(qs_queue *queue, size_t position)
{
    double *head = queue->items + queue->first;
    double taken = head[position];
    memmove(head + 1, head, position * sizeof *head);
    qs_queue_pop(queue);
    return taken;
}

double qs_queue_take(qs_queue *queue, size_t position)
{
    double *place = queue->items + queue->first + position;
    double taken = *place;
    *place = qs_queue_pop(queue);
    return taken;
}

static bool comes_before(qs_sized_job a, qs_sized_job b)
{
    return a.size < b.size || (a.size == b.size && a.arrived < b.arrived);
}

void qs_heap_push(qs_heap *heap, qs_sized_job job)
{
    heap->items = qs_reserve(heap->items, &heap->capacity, heap->count + 1, sizeof job);
    size_t hole = heap->count++;
    for (; hole > 0 && comes_before(job, heap->items[(hole - 1) / 2]); hole = (hole - 1) / 2) {
        heap->items[hole] = heap->items[(hole - 1) / 2];
    }
    heap->items[hole] = job;
}

double qs_heap_pop(qs_heap *heap)
{
    qs_sized_job *items = heap->items;
    double arrived = items[0].arrived;
    qs_sized_job last = items[--heap->count];
    size_t hole = 0;
    for (size_t child = 1; child < heap->count; child = 2 * hole + 1) {
        child += child + 1 < heap->count && comes_before(items[child + 1], items[child]);
        if (!comes_before(items[child], last)) {
            break;
        }
        items[hole] = items[child];
        hole = child;
    }
    items[hole] = last;
    return arrived;
}
