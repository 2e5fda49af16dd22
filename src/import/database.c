#include "import/database.h"

#include "common/string.h"

#include "import/report.h"

static PGconn *connection;
static const char *error_hint;
static bool shows_notices;

static void
fail(const PGresult *result)
{
    const char *message = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
    const char *detail = PQresultErrorField(result, PG_DIAG_MESSAGE_DETAIL);
    const char *context = PQresultErrorField(result, PG_DIAG_CONTEXT);
    const char *hint = error_hint ? error_hint : PQresultErrorField(result, PG_DIAG_MESSAGE_HINT);

    pg_log_error("%s", message != NULL ? message : PQerrorMessage(connection));
    if (detail != NULL || context != NULL)
        pg_log_error_detail("%s", detail != NULL ? detail : context);
    if (hint != NULL)
        pg_log_error_hint("%s", hint);
    exit(1);
}

static void
receive_notice(void *state pg_attribute_unused(), const PGresult *notice)
{
    const char *message = PQresultErrorField(notice, PG_DIAG_MESSAGE_PRIMARY);

    if (is_same(PQresultErrorField(notice, PG_DIAG_SEVERITY_NONLOCALIZED), "WARNING"))
        pg_log_warning("%s", message);
    else if (shows_notices)
        report_step("  %s", message);
}

static void
try_to_connect(const Login *login, const char *password)
{
    /* As in psql, "dbname" may be a connection string, and overrides what comes before it. */
    const char *const keys[] = {"host",
                                "port",
                                "user",
                                "password",
                                "fallback_application_name",
                                "dbname",
                                "client_encoding",
                                NULL};
    const char *const values[] = {login->host,    login->port,   login->user, password,
                                  "byway-import", login->dbname, "UTF8",      NULL};

    PQfinish(connection);
    connection = PQconnectdbParams(keys, values, true);
}

void
database_connect(const Login *login)
{
    if (!login->always_prompts)
        try_to_connect(login, NULL);
    if (login->always_prompts || (PQstatus(connection) != CONNECTION_OK &&
                                  PQconnectionNeedsPassword(connection) && !login->never_prompts))
        try_to_connect(login, simple_prompt("Password: ", false));
    if (PQstatus(connection) != CONNECTION_OK)
        fail(NULL);
    PQsetNoticeReceiver(connection, receive_notice, NULL);
}

void
database_disconnect(void)
{
    PQfinish(connection);
    connection = NULL;
}

void
database_set_hint(const char *hint)
{
    error_hint = hint;
}

void
database_show_notices(void)
{
    shows_notices = true;
}

void
database_use_safe_path(void)
{
    database_run("SET search_path = pg_catalog, pg_temp");
}

void
database_use_own_path(void)
{
    database_run("RESET search_path");
}

static char *
check_quoted(char *quoted)
{
    if (quoted == NULL)
        fail(NULL);
    return quoted;
}

char *
database_name(const char *name)
{
    /* The server would cut it short, and two names might then be one. */
    if (strlen(name) >= NAMEDATALEN)
        pg_fatal("the name \"%s\" is longer than %d bytes", name, NAMEDATALEN - 1);
    return check_quoted(PQescapeIdentifier(connection, name, strlen(name)));
}

char *
database_literal(const char *value)
{
    return check_quoted(PQescapeLiteral(connection, value, strlen(value)));
}

Words
database_run(const char *format, ...)
{
    StringInfoData sql;
    Words values = {0};
    PGresult *result;
    int needed = 0;

    initStringInfo(&sql);
    do
    {
        va_list arguments;

        enlargeStringInfo(&sql, needed);
        va_start(arguments, format);
        needed = appendStringInfoVA(&sql, format, arguments);
        va_end(arguments);
    } while (needed > 0);

    result = PQexec(connection, sql.data);
    if (PQresultStatus(result) != PGRES_COMMAND_OK && PQresultStatus(result) != PGRES_TUPLES_OK &&
        PQresultStatus(result) != PGRES_COPY_IN)
        fail(result);
    for (int row = 0; row < PQntuples(result); row++)
    {
        if (PQnfields(result) > 0 && !PQgetisnull(result, row, 0))
            array_add(values, pg_strdup(PQgetvalue(result, row, 0)));
    }
    PQclear(result);
    pg_free(sql.data);
    return values;
}

void
database_copy(const char *data, int size)
{
    if (PQputCopyData(connection, data, size) != 1)
        fail(PQgetResult(connection));
}

void
database_end_copy(void)
{
    PGresult *result;

    if (PQputCopyEnd(connection, NULL) != 1)
        fail(PQgetResult(connection));
    while ((result = PQgetResult(connection)) != NULL)
    {
        if (PQresultStatus(result) != PGRES_COMMAND_OK)
            fail(result);
        PQclear(result);
    }
}
