#include "base/suggest.h"

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST = 63 };

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Letter case and the choice between - and _ count for nothing. False if it is empty or long. */
static bool simplify(const char *name, char simple[LONGEST + 1])
{
    size_t length = strnlen(name, LONGEST + 1);
    if (length == 0 || length > LONGEST) {
        return false;
    }
    for (size_t i = 0; i <= length; i++) {
        char c = name[i];
        simple[i] = (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c == '-' || c == ' ' ? '_' : c);
    }
    return true;
}

/* Insertions, deletions, replacements and swaps of neighbours. */
static size_t edit_distance(const char *a, const char *b)
{
    unsigned char cost[LONGEST + 1][LONGEST + 1];
    size_t rows = strlen(a);
    size_t columns = strlen(b);
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            size_t best = i + j;
            if (i > 0 && j > 0) {
                best = smaller(cost[i - 1][j], cost[i][j - 1]) + 1;
                best = smaller(best, (size_t)cost[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
            }
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                best = smaller(best, (size_t)cost[i - 2][j - 2] + 1);
            }
            cost[i][j] = (unsigned char)best;
        }
    }
    return cost[rows][columns];
}

void qs_suggestion_offer(qs_suggestion *suggestion, const char *spelling, const char *candidate)
{
    char typed[LONGEST + 1];
    char offered[LONGEST + 1];
    if (!simplify(suggestion->typed, typed) || !simplify(spelling, offered)) {
        return;
    }
    size_t length = strlen(typed);
    size_t shorter = smaller(length, strlen(offered));
    size_t distance = edit_distance(typed, offered);
    bool near = distance <= (length + 1) / 3 && distance <= 4;
    bool part = shorter >= 4 && (strstr(offered, typed) || strstr(typed, offered));
    if ((near || part) && (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}

const char *qs_suggest(const char *typed, const char *const *candidates, size_t count)
{
    qs_suggestion suggestion = {.typed = typed};
    for (size_t i = 0; i < count; i++) {
        qs_suggestion_offer(&suggestion, candidates[i], candidates[i]);
    }
    return suggestion.best;
}

qs_hint qs_did_you_mean(const char *name)
{
    qs_hint hint = {""};
    if (name) {
        snprintf(hint.text, sizeof hint.text, "; did you mean '%s'?", name);
    }
    return hint;
}
