#include "import/profile.h"

#include "built_in.h"
#include "import/units.h"

#define MAX_FILE_SIZE (256 * 1024)
#define KEY_CHARACTERS "abcdefghijklmnopqrstuvwxyz0123456789_:-"
#define BYTE_ORDER_MARK "\xef\xbb\xbf"
#define CURLY_QUOTE_START "\xe2\x80"
#define NO_BREAK_SPACE "\xc2\xa0"

static const struct
{
    const char *name;
    const char *text;
} builtins[] = {{"car", PROFILE_CAR}, {"bike", PROFILE_BIKE}, {"foot", PROFILE_FOOT}};

typedef struct Parser
{
    Profile profile;
    const char *source;
    int line;
    const char *keyword;
    char *rest; /* of the line */
} Parser;

typedef struct Keyword
{
    const char *name;
    void (*read)(Parser *parser, const struct Keyword *keyword);
    int which; /* an Access, a Setting or a Topic */
    Measure measure;
    bool is_exception;
    bool is_backward;
} Keyword;

#define fail(parser, format, ...)                                                                  \
    pg_fatal("%s, line %d: " format, (parser)->source, (parser)->line, __VA_ARGS__)

/* NULL at the end of the line */
static char *
next_word(Parser *parser)
{
    char *word = parser->rest;
    char *end = word + strcspn(word, " ");

    parser->rest = end + strspn(end, " ");
    *end = '\0';
    return *word != '\0' ? word : NULL;
}

static bool
is_key(const char *word)
{
    return word[0] != '\0' && word[strspn(word, KEY_CHARACTERS)] == '\0';
}

/* Takes the rest of the line. */
static double
read_quantity(Parser *parser, Measure measure)
{
    static const char *const examples[] = {[MEASURE_NUMBER] = "a number such as 0.8",
                                           [MEASURE_SPEED] = "a speed such as 50 or 30 mph",
                                           [MEASURE_LENGTH] = "a length such as 3.8 m or 12'6\"",
                                           [MEASURE_WEIGHT] = "a weight such as 7.5 t or 3500 kg",
                                           [MEASURE_TIME] = "a time such as 10 s"};
    double number;

    if (!units_read(parser->rest, measure, &number))
        fail(parser, "\"%s\" must end with %s, not \"%s\"", parser->keyword, examples[measure],
             parser->rest);
    if (number < 0.001 && measure != MEASURE_TIME)
        fail(parser, "\"%s\" must be at least 0.001", parser->keyword);
    parser->rest += strlen(parser->rest);
    return number;
}

static void
read_words(Parser *parser, Words *words)
{
    const char *word;

    if (*parser->rest == '\0')
        fail(parser, "\"%s\" needs at least one word", parser->keyword);
    while ((word = next_word(parser)) != NULL)
    {
        if (!is_key(word))
            fail(parser, "\"%s\" takes words in lower case with spaces between, not \"%s\"",
                 parser->keyword, word);
        array_add(*words, word);
    }
}

static void
check_is_first(const Parser *parser, bool is_first)
{
    if (!is_first)
        fail(parser, "\"%s\" is given twice", parser->keyword);
}

static void
read_modes(Parser *parser, const Keyword *keyword pg_attribute_unused())
{
    check_is_first(parser, parser->profile.modes.count == 0);
    read_words(parser, &parser->profile.modes);
    if (words_have(&parser->profile.modes, "access"))
        fail(parser, "\"access\" always comes last, so leave it out of \"%s\"", parser->keyword);
}

static void
read_access(Parser *parser, const Keyword *keyword)
{
    Words *classes = parser->profile.access;

    read_words(parser, &classes[keyword->which]);
    for (int other = 0; other < ACCESS_UNTAGGED; other++)
    {
        for_each_item (word, classes[other])
        {
            if (other != keyword->which && words_have(&classes[keyword->which], *word))
                fail(parser, "the value \"%s\" has another meaning on an earlier line", *word);
        }
    }
}

static void
read_u_turns(Parser *parser, const Keyword *keyword pg_attribute_unused())
{
    const char *policy = next_word(parser);

    check_is_first(parser, parser->profile.u_turns == NULL);
    if (!is_same(policy, "anywhere") && !is_same(policy, "dead_ends") && !is_same(policy, "never"))
        fail(parser, "\"%s\" must be anywhere, dead_ends or never", parser->keyword);
    parser->profile.u_turns = policy;
}

static void
read_setting(Parser *parser, const Keyword *keyword)
{
    check_is_first(parser, parser->profile.settings[keyword->which] == 0);
    parser->profile.settings[keyword->which] = read_quantity(parser, keyword->measure);
}

static void
read_zone(Parser *parser, const Keyword *keyword)
{
    Zone zone = {.name = next_word(parser)};

    zone.speed = read_quantity(parser, keyword->measure);
    for_each_item (earlier, parser->profile.zones)
    {
        if (is_same(zone.name, earlier->name))
            fail(parser, "zone \"%s\" is given twice", zone.name);
    }
    array_add(parser->profile.zones, zone);
}

/* Rules out what would be a value that never matches, such as "a,b" for "a|b". */
static bool
are_values(const char *values)
{
    size_t length = strlen(values);

    return is_same(values, "*") ||
           (length > 0 && values[0] != '|' && values[length - 1] != '|' &&
            strstr(values, "||") == NULL && strstr(values, CURLY_QUOTE_START) == NULL &&
            strpbrk(values, "*=,;\"'") == NULL);
}

static Condition
read_condition(Parser *parser)
{
    char *word = next_word(parser);
    const char *equals = strchr(word, '=');
    Condition condition = {.is_negated = equals > word && equals[-1] == '!'};
    char *values = word + (equals - word) + 1;
    char *rest;

    condition.key = pnstrdup(word, equals - word - condition.is_negated);
    if (!is_key(condition.key) || !are_values(values))
        fail(parser, "\"%s\" is no condition such as key=value, key=a|b, key=* or key!=value",
             word);
    if (is_same(values, "*"))
        return condition;
    for (char *value = strtok_r(values, "|", &rest); value; value = strtok_r(NULL, "|", &rest))
        array_add(condition.values, value);
    return condition;
}

static void
read_clause(Parser *parser, const Keyword *keyword)
{
    Clause clause = {.is_exception = keyword->is_exception, .is_backward = keyword->is_backward};

    while (parser->rest[strcspn(parser->rest, "= ")] == '=')
        array_add(clause.conditions, read_condition(parser));
    if (clause.conditions.count == 0)
        fail(parser, "\"%s\" must start with a condition such as highway=service, without spaces",
             parser->keyword);
    if (keyword->measure != MEASURE_NUMBER)
        clause.number = read_quantity(parser, keyword->measure);
    array_add(parser->profile.clauses[keyword->which], clause);
}

static const Keyword keywords[] = {
    {"modes", .read = read_modes},
    {"allow", read_access, .which = ACCESS_OPEN},
    {"dismount", read_access, .which = ACCESS_DISMOUNT},
    {"destination", read_access, .which = ACCESS_DESTINATION},
    {"private", read_access, .which = ACCESS_PRIVATE},
    {"deny", read_access, .which = ACCESS_DENIED},
    {"u_turns", .read = read_u_turns},
    {"u_turn_cost", read_setting, SETTING_U_TURN_COST, .measure = MEASURE_TIME},
    {"height", read_setting, SETTING_HEIGHT, .measure = MEASURE_LENGTH},
    {"width", read_setting, SETTING_WIDTH, .measure = MEASURE_LENGTH},
    {"length", read_setting, SETTING_LENGTH, .measure = MEASURE_LENGTH},
    {"weight", read_setting, SETTING_WEIGHT, .measure = MEASURE_WEIGHT},
    {"axle_load", read_setting, SETTING_AXLE_LOAD, .measure = MEASURE_WEIGHT},
    {"top_speed", read_setting, SETTING_TOP_SPEED, .measure = MEASURE_SPEED},
    {"push_speed", read_setting, SETTING_PUSH_SPEED, .measure = MEASURE_SPEED},
    {"limit_share", read_setting, SETTING_LIMIT_SHARE, .measure = MEASURE_NUMBER},
    {"zone", read_zone, .measure = MEASURE_SPEED},
    {"road", read_clause, TOPIC_ROAD, .measure = MEASURE_SPEED},
    {"permitted", read_clause, TOPIC_ROAD, MEASURE_SPEED, .is_exception = true},
    {"closed", read_clause, .which = TOPIC_CLOSED},
    {"oneway", read_clause, .which = TOPIC_ONEWAY},
    {"backward", read_clause, TOPIC_ONEWAY, .is_backward = true},
    {"twoway", read_clause, TOPIC_ONEWAY, .is_exception = true},
    {"slow", read_clause, TOPIC_SLOW, .measure = MEASURE_SPEED},
    {"unsnappable", read_clause, .which = TOPIC_UNSNAPPABLE},
    {"barrier", read_clause, .which = TOPIC_BARRIER},
    {"passable", read_clause, TOPIC_BARRIER, .is_exception = true},
    {"exempt", read_clause, .which = TOPIC_EXEMPT},
    {"delay", read_clause, TOPIC_DELAY, .measure = MEASURE_TIME},
};

/* Drops the comment, and leaves plain spaces between the words and none around them. */
static char *
tidy_line(char *line)
{
    char *end = line + strcspn(line, "#");

    *end = '\0';
    for (char *c = line; c < end; c++)
    {
        if (starts_with(c, NO_BREAK_SPACE))
            c[0] = c[1] = ' ';
        else if (*c == '\t')
            *c = ' ';
    }
    while (end > line && end[-1] == ' ')
        *--end = '\0';
    return line + strspn(line, " ");
}

static void
read_line(Parser *parser, char *line)
{
    const Keyword *keyword = keywords;

    parser->rest = tidy_line(line);
    if ((parser->keyword = next_word(parser)) == NULL)
        return;
    while (pg_strcasecmp(keyword->name, parser->keyword) != 0)
    {
        if (++keyword == keywords + lengthof(keywords))
            fail(parser, "unknown keyword \"%s\"", parser->keyword);
    }
    keyword->read(parser, keyword);
    if (*parser->rest != '\0')
        fail(parser, "\"%s\" is too much for \"%s\"", parser->rest, parser->keyword);
}

static void
check_is_complete(const Parser *parser)
{
    const Profile *profile = &parser->profile;
    const char *missing = NULL;

    if (profile->modes.count == 0)
        missing = "modes";
    else if (profile->access[ACCESS_OPEN].count == 0)
        missing = "allow";
    else if (profile->access[ACCESS_DENIED].count == 0)
        missing = "deny";
    else if (profile->clauses[TOPIC_ROAD].count == 0)
        missing = "road";
    else if (profile->access[ACCESS_DISMOUNT].count > 0 &&
             profile->settings[SETTING_PUSH_SPEED] == 0)
        missing = "push_speed";
    if (missing != NULL)
        pg_fatal("%s has no line \"%s\"", parser->source, missing);
}

/* The profile points into the text. */
static Profile
parse(const char *source, const char *name, char *text)
{
    Parser parser = {.profile.name = name, .source = source};

    if (starts_with(text, BYTE_ORDER_MARK))
        text += strlen(BYTE_ORDER_MARK);
    while (*text != '\0')
    {
        char *line = text;
        char *end = line + strcspn(line, "\r\n");

        text = end + (starts_with(end, "\r\n") ? 2 : *end != '\0');
        *end = '\0';
        parser.line++;
        read_line(&parser, line);
    }
    check_is_complete(&parser);
    if (parser.profile.u_turns == NULL)
        parser.profile.u_turns = "dead_ends";
    return parser.profile;
}

static char *
read_file(const char *path)
{
    FILE *file = fopen(path, PG_BINARY_R);
    char *text = pg_malloc0(MAX_FILE_SIZE + 2);
    size_t size;

    if (file == NULL)
    {
        pg_log_error("could not open profile \"%s\": %m", path);
        pg_log_error_hint("The built-in profiles are car, bike and foot.");
        exit(1);
    }
    size = fread(text, 1, MAX_FILE_SIZE + 1, file);
    if (ferror(file))
        pg_fatal("could not read profile \"%s\": %m", path);
    fclose(file);

    if (size > MAX_FILE_SIZE)
        pg_fatal("profile \"%s\" is larger than %d kB", path, MAX_FILE_SIZE / 1024);
    if (strlen(text) < size)
        pg_fatal("profile \"%s\" is not plain text; save it as UTF-8", path);
    return text;
}

const char *
profile_builtin(const char *name)
{
    for (size_t i = 0; i < lengthof(builtins); i++)
    {
        if (is_same(name, builtins[i].name))
            return builtins[i].text;
    }
    return NULL;
}

Profile
profile_load(const char *source)
{
    const char *builtin = profile_builtin(source);
    const char *slash = last_dir_separator(source);
    const char *file_name = slash != NULL ? slash + 1 : source;
    char *text = builtin != NULL ? pg_strdup(builtin) : read_file(source);
    char *name = pnstrdup(file_name, strcspn(file_name, "."));

    if (name[0] == '\0')
        pg_fatal("profile \"%s\" needs a name before the first dot, as in lorry.profile", source);
    return parse(source, name, text);
}

static bool
holds(const Condition *condition, Tags tags)
{
    const char *value = tags_get(tags, condition->key);
    bool is_met =
        value != NULL && (condition->values.count == 0 || words_have(&condition->values, value));

    return is_met != condition->is_negated;
}

const Clause *
profile_match(const Profile *profile, Topic topic, Tags tags)
{
    for_each_item (clause, profile->clauses[topic])
    {
        uint32 held = 0;

        while (held < clause->conditions.count && holds(&clause->conditions.items[held], tags))
            held++;
        if (held == clause->conditions.count)
            return clause;
    }
    return NULL;
}
