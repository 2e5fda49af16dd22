/*
 * The configuration parameters.
 */
#ifndef BYWAY_SETTINGS_H
#define BYWAY_SETTINGS_H

/* byway.refresh_delay: milliseconds without a write after which a refresh starts */
extern int settings_refresh_delay;

/* byway.build_memory, in bytes */
extern size_t settings_build_memory(void);

/* byway.build_threads; at least 1 */
extern uint32 settings_build_threads(void);

extern void settings_define(void);

#endif
