#include "import/report.h"

#include <time.h>

#define PROGRESS_SECONDS 2

static bool is_quiet;
static time_t last_progress;

void
report_be_quiet(void)
{
    is_quiet = true;
}

static void pg_attribute_printf(2, 0)
    print_line(FILE *stream, const char *format, va_list arguments);

static void
print_line(FILE *stream, const char *format, va_list arguments)
{
    if (is_quiet)
        return;
    vfprintf(stream, format, arguments);
    fputc('\n', stream);
}

void
report_step(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    print_line(stderr, format, arguments);
    va_end(arguments);
    last_progress = time(NULL);
}

void
report_progress(double done)
{
    if (time(NULL) >= last_progress + PROGRESS_SECONDS)
        report_step("  %.0f%%", 100 * done);
}

void
report_heading(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    print_line(stdout, format, arguments);
    va_end(arguments);
}

void
report_count(uint64 count, const char *what)
{
    if (count > 0)
        report_heading("%11llu  %s", (unsigned long long) count, what);
}
