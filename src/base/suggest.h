/* The name that someone who mistyped another probably meant. */
#ifndef QS_SUGGEST_H
#define QS_SUGGEST_H

#include <stddef.h>

/* Start it as {.typed = name}. `best` stays NULL until a candidate is near enough. */
typedef struct {
    const char *typed, *best;
    size_t distance;
} qs_suggestion;

/* Offers `candidate` if `spelling`, which may be an alias of it, is the nearest so far. */
void qs_suggestion_offer(qs_suggestion *suggestion, const char *spelling, const char *candidate);

/* The nearest of the candidates, or NULL if none is near. */
const char *qs_suggest(const char *typed, const char *const *candidates, size_t count);

typedef struct {
    char text[160];
} qs_hint;

/* "; did you mean 'NAME'?" to end a message with, or "" for NULL. */
qs_hint qs_did_you_mean(const char *name);

#endif
