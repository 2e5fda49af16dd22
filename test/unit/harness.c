#include "harness.h"

#include <inttypes.h>
#include <sched.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "scene.h"

#define MAX_TESTS 256

/* A test that runs this long is taken to hang. */
#define TIMEOUT_SECONDS 120

/* A test that takes more processor time than this is pointed out. */
#define SLOW_SECONDS 1

typedef struct Test
{
    char subject[32]; /* "routes" for test_routes.c */
    const char *name;
    void (*run)(void);

    /* Once it has started */
    pid_t process; /* 0 again when it has ended */
    int status;
    Scene *scene;
    FILE *output;
    double cpu_seconds;
} Test;

static Test tests[MAX_TESTS];
static int test_count;
static uint64_t replayed_seed;

/* Holding back less freed memory saves many page faults, and is still more than most builds use. */
extern const char *sanitizer_options(void) __asm__("__asan_default_options");

const char *
sanitizer_options(void)
{
    return "quarantine_size_mb=16";
}

void
harness_register(const char *file, const char *name, void (*run)(void))
{
    CHECK(test_count < MAX_TESTS);
    tests[test_count] = (Test){.name = name, .run = run};
    CHECK(sscanf(file, "test/unit/test_%31[^.]", tests[test_count++].subject) == 1);
}

void
harness_fail(const char *file, int line, const char *format, ...)
{
    va_list arguments;

    printf("%s:%d: ", file, line);
    va_start(arguments, format);
    vprintf(format, arguments);
    va_end(arguments);
    printf("\n");

    /* exit() would bury the message under reports of the memory that the test still holds. */
    _exit(EXIT_FAILURE);
}

bool
harness_next_seed(uint64_t *seed, uint64_t count)
{
    if (replayed_seed != 0 ? *seed != 0 : *seed == count)
        return false;
    *seed = replayed_seed != 0 ? replayed_seed : *seed + 1;
    scene_clear();
    scene_note(NOTE_SEED, "%" PRIu64, *seed);
    return true;
}

void *
harness_alloc(size_t count, size_t item_size)
{
    void *memory = calloc(count > 0 ? count : 1, item_size);

    CHECK(memory != NULL);
    return memory;
}

static bool
is_selected(const Test *test, const char *name)
{
    return name[0] == '\0' || strcmp(name, test->subject) == 0 || strcmp(name, test->name) == 0;
}

static void
keep_selected(const char *name)
{
    int kept = 0;

    for (int i = 0; i < test_count; i++)
    {
        if (is_selected(&tests[i], name))
            tests[kept++] = tests[i];
    }
    CHECK_THAT(kept > 0, "no test or subject is called \"%s\"", name);
    test_count = kept;
}

static int
core_count(void)
{
    cpu_set_t cores;

    return sched_getaffinity(0, sizeof(cores), &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

/* What the test prints is held back, so that it does not mix with the output of others. */
static void
start(Test *test)
{
    test->scene = scene_make();
    test->output = tmpfile();
    CHECK(test->output != NULL);
    test->process = fork();
    CHECK(test->process >= 0);
    if (test->process > 0)
        return;

    CHECK(dup2(fileno(test->output), STDOUT_FILENO) >= 0);
    CHECK(dup2(STDOUT_FILENO, STDERR_FILENO) >= 0);
    scene_enter(test->scene);
    alarm(TIMEOUT_SECONDS);
    test->run();
    exit(EXIT_SUCCESS);
}

static void
await_any(void)
{
    struct rusage usage;
    struct timeval total;
    int status;
    pid_t ended = wait4(-1, &status, 0, &usage);

    CHECK(ended > 0);
    timeradd(&usage.ru_utime, &usage.ru_stime, &total);
    for (Test *test = tests; test < tests + test_count; test++)
    {
        if (test->process != ended)
            continue;
        test->process = 0;
        test->status = status;
        test->cpu_seconds = total.tv_sec + total.tv_usec / 1e6;
    }
}

/* Prints the file as TAP comments, and closes it. */
static void
relay(FILE *output)
{
    char line[1000];

    rewind(output);
    while (fgets(line, sizeof(line), output) != NULL)
        printf("# %.*s\n", (int) strcspn(line, "\n"), line);
    fclose(output);
}

/* Tells whether the test has passed. */
static bool
report(const Test *test, int number)
{
    printf("%s %d - %s: %s\n", test->status == 0 ? "ok" : "not ok", number, test->subject,
           test->name);
    relay(test->output);
    if (test->cpu_seconds > SLOW_SECONDS)
        printf("# took %.1f s of processor time\n", test->cpu_seconds);
    if (WIFSIGNALED(test->status))
        printf("# ended by a signal: %s\n", strsignal(WTERMSIG(test->status)));
    if (test->status != 0)
        scene_print(test->scene, test->name);
    return test->status == 0;
}

/* Keeps every core busy, and reports in order.  Tells whether all have passed. */
static bool
run_tests(void)
{
    int idle_cores = core_count();
    int started = 0;
    int reported = 0;
    bool passed = true;

    while (reported < test_count)
    {
        for (; idle_cores > 0 && started < test_count; idle_cores--)
            start(&tests[started++]);
        await_any();
        idle_cores++;
        for (; reported < started && tests[reported].process == 0; reported++)
            passed &= report(&tests[reported], reported + 1);
    }
    printf("1..%d\n", test_count);
    return passed;
}

int
main(int argc, char **argv)
{
    setvbuf(stdout, NULL, _IONBF, 0);
    if (argc > 2)
    {
        replayed_seed = strtoull(argv[2], NULL, 10);
        CHECK_THAT(argc == 3 && replayed_seed != 0, "usage: %s [NAME [SEED]]", argv[0]);
    }
    keep_selected(argc > 1 ? argv[1] : "");
    return run_tests() ? EXIT_SUCCESS : EXIT_FAILURE;
}
