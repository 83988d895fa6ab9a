/* Preloaded into the program by the recovery tests, to break it at a chosen call.
 *
 * FAULT_AT=k counts the calls that change a file, and strikes the k-th. FAULT is `kill` (before the
 * call), `tear` (halfway through a write), or `full` (that call and every later write finds no
 * space). FAULT=locks refuses every lock, FAULT=reserve refuses to reserve space, and FAULT=slow
 * delays every write. FAULT=pthreads poses as that build of OpenBLAS. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#pragma GCC visibility push(default)
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's are reserved

enum { SLOW_WRITE_MICROSECONDS = 10000 };

static bool fault_is(const char *name)
{
    const char *fault = getenv("FAULT");
    return fault && strcmp(fault, name) == 0;
}

/* Whether the fault has begun. A kill happens here, unless it is to tear a write. */
static bool strikes(bool is_write)
{
    static atomic_long calls;
    const char *at = getenv("FAULT_AT");
    bool struck = at && ++calls >= strtol(at, NULL, 10);
    if (struck && (fault_is("kill") || (fault_is("tear") && !is_write))) {
        raise(SIGKILL);
    }
    return struck;
}

static int refuse(int cause)
{
    errno = cause;
    return -1;
}

ssize_t pwrite(int file, const void *bytes, size_t length, off_t offset)
{
    if (fault_is("slow")) {
        usleep(SLOW_WRITE_MICROSECONDS);
    }
    bool struck = strikes(true);
    if (struck && fault_is("full")) {
        return refuse(ENOSPC);
    }
    ssize_t written = syscall(SYS_pwrite64, file, bytes, struck ? length / 2 : length, offset);
    if (struck) {
        raise(SIGKILL);
    }
    return written;
}

ssize_t pwrite64(int file, const void *bytes, size_t length, off64_t offset)
{
    return pwrite(file, bytes, length, offset);
}

int rename(const char *from, const char *to)
{
    return strikes(false) ? refuse(ENOSPC) : renameat(AT_FDCWD, from, AT_FDCWD, to);
}

int unlink(const char *path)
{
    strikes(false);
    return unlinkat(AT_FDCWD, path, 0);
}

int fdatasync(int file)
{
    (void)file; /* a kill loses nothing that a sync would keep, so the tests are spared the wait */
    return strikes(false) ? refuse(ENOSPC) : 0;
}

int fsync(int file)
{
    return fdatasync(file);
}

int fallocate(int file, int mode, off_t offset, off_t length)
{
    return strikes(false) || fault_is("reserve")
               ? refuse(ENOSPC)
               : (int)syscall(SYS_fallocate, file, mode, offset, length);
}

int fcntl(int file, int command, ...)
{
    va_list arguments;
    va_start(arguments, command);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    return fault_is("locks") && (command == F_SETLK || command == F_GETLK)
               ? refuse(ENOLCK)
               : (int)syscall(SYS_fcntl, file, command, argument);
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)
int openblas_get_parallel(void);
void openblas_set_num_threads(int count);

int openblas_get_parallel(void)
{
    return fault_is("pthreads") ? 1 : 2;
}

void openblas_set_num_threads(int count)
{
    fprintf(stderr, "BLAS threads: %d\n", count);
}

#pragma GCC visibility pop
