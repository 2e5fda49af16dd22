#include "import/options.h"

#include <getopt.h>
#include <unistd.h>

#include "built_in.h"
#include "import/report.h"

#define USAGE_STATUS 2

#define usage_error(...)                                                                           \
    do                                                                                             \
    {                                                                                              \
        pg_log_error(__VA_ARGS__);                                                                 \
        suggest_help();                                                                            \
    } while (0)

/* The options that have no letter */
enum
{
    OPTION_PROFILE = 256,
    OPTION_PREFIX,
    OPTION_SCHEMA,
    OPTION_REPLACE,
    OPTION_INDEX,
    OPTION_NO_WAIT,
    OPTION_SHOW_PROFILE,
    OPTION_HELP
};

static const struct option long_options[] = {
    {"profile", required_argument, NULL, OPTION_PROFILE},
    {"prefix", required_argument, NULL, OPTION_PREFIX},
    {"schema", required_argument, NULL, OPTION_SCHEMA},
    {"replace", no_argument, NULL, OPTION_REPLACE},
    {"index", required_argument, NULL, OPTION_INDEX},
    {"no-wait", no_argument, NULL, OPTION_NO_WAIT},
    {"quiet", no_argument, NULL, 'q'},
    {"show-profile", required_argument, NULL, OPTION_SHOW_PROFILE},
    {"version", no_argument, NULL, 'V'},
    {"help", no_argument, NULL, OPTION_HELP},
    {"dbname", required_argument, NULL, 'd'},
    {"host", required_argument, NULL, 'h'},
    {"port", required_argument, NULL, 'p'},
    {"username", required_argument, NULL, 'U'},
    {"no-password", no_argument, NULL, 'w'},
    {"password", no_argument, NULL, 'W'},
    {NULL, 0, NULL, 0},
};

static const char help[] =
    "byway-import loads the roads of an OpenStreetMap file into PostgreSQL, ready for routing.\n"
    "\n"
    "Usage:\n"
    "  byway-import [OPTION]... FILE\n"
    "\n"
    "FILE is PBF, or XML that may be compressed by gzip or bzip2. The result is a table \"roads\"\n"
    "and, for each profile such as car, a table \"car_turns\" and an indexed graph \"car\".\n"
    "\n"
    "Options:\n"
    "      --profile=LIST       built-in profiles or profile files (default: car,bike,foot)\n"
    "      --prefix=PREFIX      put this before the names of tables and graphs\n"
    "      --schema=SCHEMA      put the tables there (default: the current schema)\n"
    "      --replace            replace an earlier import, in one transaction\n"
    "      --index=METHOD       the method of the indexes, or none (default: ch)\n"
    "      --no-wait            leave while the server builds the indexes\n"
    "  -q, --quiet              show no progress and no summary\n"
    "      --show-profile=NAME  print a built-in profile to copy and edit, then exit\n"
    "  -V, --version            print the version, then exit\n"
    "  -?, --help               show this help, then exit\n"
    "\n"
    "Connection options:\n"
    "  -d, --dbname=DBNAME      database name or connection string\n"
    "  -h, --host=HOST          database server host or socket directory\n"
    "  -p, --port=PORT          database server port\n"
    "  -U, --username=USER      database user name\n"
    "  -w, --no-password        never prompt for a password\n"
    "  -W, --password           always prompt for a password\n";

static void
suggest_help(void)
{
    pg_log_error_hint("Try \"byway-import --help\" for more information.");
    exit(USAGE_STATUS);
}

static void
print_and_exit(const char *text)
{
    if (fputs(text, stdout) == EOF || fflush(stdout) != 0)
        pg_fatal("could not write to standard output: %m");
    exit(0);
}

static void
add_profile(Profiles *profiles, const char *source)
{
    Profile profile = profile_load(source);

    for_each_item (earlier, *profiles)
    {
        if (is_same(earlier->name, profile.name))
            usage_error("two profiles are named \"%s\"", profile.name);
    }
    if (profiles->count == MAX_PROFILES)
        usage_error("there are more than %d profiles", MAX_PROFILES);
    array_add(*profiles, profile);
}

/* A comma separates profiles, unless it is part of a file's name. */
static void
add_profiles(Profiles *profiles, const char *list)
{
    const char *separators = access(list, F_OK) == 0 ? "" : ",";
    char *rest;
    const char *source = strtok_r(pg_strdup(list), separators, &rest);

    if (source == NULL)
        usage_error("--profile needs a name or a file");
    for (; source != NULL; source = strtok_r(NULL, separators, &rest))
        add_profile(profiles, source + strspn(source, " "));
}

static void
take_option(Options *options, int option)
{
    switch (option)
    {
        case OPTION_PROFILE:
            add_profiles(&options->profiles, optarg);
            break;
        case OPTION_PREFIX:
            options->prefix = optarg;
            break;
        case OPTION_SCHEMA:
            options->schema = optarg;
            break;
        case OPTION_REPLACE:
            options->replaces = true;
            break;
        case OPTION_INDEX:
            options->index = optarg;
            break;
        case OPTION_NO_WAIT:
            options->waits = false;
            break;
        case 'q':
            report_be_quiet();
            break;
        case OPTION_SHOW_PROFILE:
            if (profile_builtin(optarg) == NULL)
                usage_error("the built-in profiles are car, bike and foot, not \"%s\"", optarg);
            print_and_exit(profile_builtin(optarg));
            break;
        case 'V':
            print_and_exit("byway-import " BYWAY_VERSION "\n");
            break;
        case OPTION_HELP:
            print_and_exit(help);
            break;
        case 'd':
            options->login.dbname = optarg;
            break;
        case 'h':
            options->login.host = optarg;
            break;
        case 'p':
            options->login.port = optarg;
            break;
        case 'U':
            options->login.user = optarg;
            break;
        case 'w':
        case 'W':
            options->login.never_prompts = option == 'w';
            options->login.always_prompts = option == 'W';
            break;
        default:
            suggest_help(); /* getopt_long() has said what is wrong */
    }
}

Options
options_parse(int argc, char **argv)
{
    Options options = {.prefix = "", .waits = true};
    int option;

    if (argc > 1 && is_same(argv[1], "-?"))
        print_and_exit(help);
    while ((option = getopt_long(argc, argv, "d:h:p:qU:VwW", long_options, NULL)) != -1)
        take_option(&options, option);

    if (optind == argc)
        usage_error("no file to import is given");
    if (optind + 1 < argc)
        usage_error("too many files (the second is \"%s\"); \"osmium merge\" joins them",
                    argv[optind + 1]);
    options.file = argv[optind];
    if (options.profiles.count == 0)
        add_profiles(&options.profiles, "car,bike,foot");
    return options;
}
