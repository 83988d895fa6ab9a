#include "base/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

bool qs_write_at(int file, const void *bytes, size_t length, uint64_t offset)
{
    for (size_t done = 0; done < length;) {
        ssize_t step =
            pwrite(file, (const char *)bytes + done, length - done, (off_t)(offset + done));
        if (step <= 0 && !(step < 0 && errno == EINTR)) {
            errno = step == 0 ? ENOSPC : errno;
            return false;
        }
        done += step > 0 ? (size_t)step : 0;
    }
    return true;
}

bool qs_read_at(int file, void *bytes, size_t length, uint64_t offset)
{
    for (size_t done = 0; done < length;) {
        ssize_t step = pread(file, (char *)bytes + done, length - done, (off_t)(offset + done));
        if (step <= 0 && !(step < 0 && errno == EINTR)) {
            errno = step == 0 ? ENODATA : errno;
            return false;
        }
        done += step > 0 ? (size_t)step : 0;
    }
    return true;
}

/* A failure to close counts too, but does not hide an earlier one. */
static bool close_after(int file, bool ok)
{
    int cause = errno;
    bool closed = close(file) == 0;
    errno = ok ? errno : cause;
    return ok && closed;
}

bool qs_file_read(const char *path, size_t limit, qs_buffer *into)
{
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    struct stat facts;
    if (file < 0 || fstat(file, &facts) != 0) {
        return file >= 0 && close_after(file, false);
    }
    size_t length = (size_t)facts.st_size;
    errno = S_ISREG(facts.st_mode) ? EFBIG : EINVAL;
    return close_after(file, S_ISREG(facts.st_mode) && length <= limit &&
                                 qs_read_at(file, qs_buffer_extend(into, length), length, 0));
}

bool qs_file_write(const char *path, const void *bytes, size_t length)
{
    int file = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    return file >= 0 && close_after(file, qs_write_at(file, bytes, length, 0));
}

bool qs_path_sync(const char *path)
{
    int file = open(path, O_RDONLY | O_CLOEXEC);
    /* Some file systems cannot sync a folder. */
    return file >= 0 && close_after(file, fsync(file) == 0 || errno == EINVAL);
}

bool qs_path_exists(const char *path)
{
    struct stat facts;
    return lstat(path, &facts) == 0;
}

const char *qs_bytes_text(double bytes, char text[QS_AMOUNT_SIZE])
{
    static const char *const units[] = {"bytes", "kB", "MB", "GB", "TB", "PB", "EB"};
    size_t unit = 0;
    for (; bytes >= 999.5 && unit + 1 < sizeof units / sizeof *units; unit++) {
        bytes /= 1000;
    }
    snprintf(text, QS_AMOUNT_SIZE, "%.3g %s", bytes, units[unit]);
    return text;
}
