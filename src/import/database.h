/*
 * The connection to the server.  A statement that fails ends the program, with the server's words.
 */
#ifndef BYWAY_DATABASE_H
#define BYWAY_DATABASE_H

#include "import/common.h"

#include "libpq-fe.h"

/* NULL stands for libpq's default. */
typedef struct Login
{
    const char *dbname;
    const char *host;
    const char *port;
    const char *user;
    bool never_prompts;
    bool always_prompts;
} Login;

extern void database_connect(const Login *login);
extern void database_disconnect(void);

/* Sets what an error adds to the server's message, or with NULL nothing. */
extern void database_set_hint(const char *hint);

/* Has the server's notices shown as progress.  Until then only its warnings are. */
extern void database_show_notices(void);

/*
 * The importer's own statements see only the catalog.  Those that run a user's triggers need the
 * search_path that the connection began with.
 */
extern void database_use_safe_path(void);
extern void database_use_own_path(void);

/* These return new strings.  Names and values get into SQL in no other way. */
extern char *database_name(const char *name);
extern char *database_literal(const char *value);

/* Runs statements, and returns the first column of the last one's rows, without NULLs. */
extern Words database_run(const char *format, ...) pg_attribute_printf(1, 2);

/* Sends data for a COPY that database_run() has begun, and ends it. */
extern void database_copy(const char *data, int size);
extern void database_end_copy(void);

#endif
