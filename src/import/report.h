/*
 * Progress, which goes to standard error, and the lines of the summary, which go to standard
 * output.
 */
#ifndef BYWAY_REPORT_H
#define BYWAY_REPORT_H

#include "import/common.h"

extern void report_be_quiet(void);

/* Names the step that begins. */
extern void report_step(const char *format, ...) pg_attribute_printf(1, 2);

/* Says how much of the step is done, from 0 to 1, but at most every two seconds. */
extern void report_progress(double done);

extern void report_heading(const char *format, ...) pg_attribute_printf(1, 2);

/* A line under the heading, unless the count is 0 */
extern void report_count(uint64 count, const char *what);

#endif
