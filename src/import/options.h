/*
 * The command line.
 */
#ifndef BYWAY_IMPORT_OPTIONS_H
#define BYWAY_IMPORT_OPTIONS_H

#include "import/database.h"
#include "import/profile.h"

typedef struct Options
{
    const char *file;
    Profiles profiles;
    const char *prefix;
    const char *schema; /* NULL for the current one */
    const char *index;  /* NULL if not given */
    bool replaces;
    bool waits;
    Login login;
} Options;

/* Also loads the profiles.  It does not return after --help and the like. */
extern Options options_parse(int argc, char **argv);

#endif
