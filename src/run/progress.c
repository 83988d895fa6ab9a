#include "run/progress.h"

#include <math.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/numbers.h"

enum { BAR_CELLS = 24, USUAL_COLUMNS = 80 };
static const double FIRST_BAR = 0.5, NEXT_BAR = 0.2, FIRST_LINE = 5, RAREST_LINE = 300;

const char *qs_count_text(double count, char text[QS_AMOUNT_SIZE])
{
    static const char *const units[] = {"", " k", " M", " G", " T", " P"};
    size_t unit = 0;
    for (; count >= 999.5 && unit + 1 < sizeof units / sizeof *units; unit++) {
        count /= 1000;
    }
    snprintf(text, QS_AMOUNT_SIZE, "%.3g%s", count, units[unit]);
    return text;
}

const char *qs_duration_text(double seconds, char text[QS_AMOUNT_SIZE])
{
    double whole = round(seconds);
    if (whole < 60) {
        snprintf(text, QS_AMOUNT_SIZE, seconds < 1 ? "%.2g s" : "%.1f s", seconds);
    } else if (whole < 3600) {
        snprintf(text, QS_AMOUNT_SIZE, "%.0f min %.0f s", floor(whole / 60), fmod(whole, 60));
    } else {
        snprintf(text, QS_AMOUNT_SIZE, "%.0f h %.0f min", floor(whole / 3600),
                 floor(fmod(whole, 3600) / 60));
    }
    return text;
}

qs_progress qs_progress_start(const char *activity, const char *unit, uint64_t total,
                              uint64_t done_before, bool quiet)
{
    bool on_terminal = isatty(STDERR_FILENO);
    double now = qs_seconds();
    return (qs_progress){activity,       unit,
                         total,          done_before,
                         .quiet = quiet, .on_terminal = on_terminal,
                         .start = now,   .next_time = now + (on_terminal ? FIRST_BAR : FIRST_LINE)};
}

static void describe(const qs_progress *progress, double share, double elapsed, char *text,
                     size_t size)
{
    char amounts[3][QS_AMOUNT_SIZE];
    double rate = (double)progress->done / elapsed;
    double left = (double)(progress->total - progress->done_before - progress->done) / rate;
    snprintf(text, size, "%3.0f%% of %s %s, %s/s, %s left", floor(100 * share),
             qs_count_text((double)progress->total, amounts[0]), progress->unit,
             qs_count_text(rate, amounts[1]),
             rate > 0 ? qs_duration_text(left, amounts[2]) : "unknown time");
}

/* One that wrapped could not be drawn over. */
static void draw_bar(const qs_progress *progress, double share, const char *words)
{
    static const char full[] = "########################";
    struct winsize window = {0};
    ioctl(STDERR_FILENO, TIOCGWINSZ, &window);
    int columns = window.ws_col ? window.ws_col : USUAL_COLUMNS;
    int cells = columns >= USUAL_COLUMNS + BAR_CELLS ? BAR_CELLS : BAR_CELLS / 2;
    char line[256];
    snprintf(line, sizeof line, "%s [%-*.*s] %s", progress->activity, cells, (int)(share * cells),
             full, words);
    fprintf(stderr, "\r%.*s\033[K", columns - 1, line);
}

void qs_progress_update(void *context, uint64_t done)
{
    qs_progress *progress = context;
    progress->done = done;
    double now = qs_seconds();
    if (progress->quiet || now < progress->next_time) {
        return;
    }
    double elapsed = now - progress->start;
    double share = (double)(progress->done_before + done) / (double)progress->total;
    char words[160];
    describe(progress, share, elapsed, words, sizeof words);
    if (progress->on_terminal) {
        draw_bar(progress, share, words);
        progress->bar_is_shown = true;
    } else {
        fprintf(stderr, "qsweep: %s: %s\n", progress->activity, words);
    }
    progress->next_time = now + (progress->on_terminal ? NEXT_BAR : fmin(elapsed, RAREST_LINE));
}

void qs_progress_end(qs_progress *progress)
{
    if (progress->bar_is_shown) {
        fputs("\r\033[K", stderr);
    }
}
