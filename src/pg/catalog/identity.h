/*
 * Acting as the owner of a table.
 */
#ifndef BYWAY_IDENTITY_H
#define BYWAY_IDENTITY_H

typedef struct Identity
{
    Oid user;
    int security_context;
    int guc_level;
} Identity;

/* Invalid if the table has just been dropped. */
extern Oid identity_owner_of(Oid table);

/*
 * Acts as a table's owner, in a restricted operation and with only pg_catalog on the search path.
 * That lasts until identity_resume() or an error.
 */
extern Identity identity_assume_owner(Oid table);
extern void identity_resume(Identity caller);

#endif
