/*
 * The configuration parameters.
 */
#ifndef BYWAY_SETTINGS_H
#define BYWAY_SETTINGS_H

/* With more entries than this in the change log, it is about as quick to read the table. */
#define LOG_MAX_USEFUL 20000

/* byway.refresh_delay: milliseconds without a write after which a refresh starts */
extern int settings_refresh_delay;

/* byway.refresh_wal_rate: kilobytes a second; 0 for no limit */
extern int settings_refresh_wal_rate;

/* byway.max_workers: in all databases together */
extern int settings_max_workers;

/* byway.bulk_rows: how many changed rows a transaction logs one by one */
extern int settings_bulk_rows;

/* byway.build_memory and byway.total_build_memory, in bytes */
extern size_t settings_build_memory(void);
extern size_t settings_total_build_memory(void);

/* What their defaults go by: the memory of the machine, or of the container, in bytes */
extern size_t settings_machine_memory(void);

/* byway.build_threads; at least 1 */
extern uint32 settings_build_threads(void);

extern void settings_define(void);

#endif
