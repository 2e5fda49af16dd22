/*
 * Counts the memory that this process's tasks hold, and refuses what the machine does not have.
 *
 * Linux grants almost any malloc(), and kills a process only once too many pages have been written
 * to.  If that is a backend, the whole server restarts.  So whenever the tasks have grown by a good
 * step, this looks at what is really free.
 */
#ifndef BYWAY_MEMORY_H
#define BYWAY_MEMORY_H

/* Hears how many bytes the tasks are about to hold, and may raise an error to prevent that. */
typedef void (*MemoryGate)(size_t bytes);

/* NULL unless a worker has set it */
extern MemoryGate memory_gate;

/* Raises an error unless the tasks may have so many bytes more. */
extern void memory_check(size_t size);

extern void memory_note_allocated(size_t size);
extern void memory_note_released(size_t size);

#endif
