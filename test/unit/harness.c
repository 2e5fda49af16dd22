#include "harness.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "scene.h"

#define MAX_TESTS 256

/* A test that runs this long is taken to hang. */
#define TIMEOUT_SECONDS 120

typedef struct Test
{
    char subject[32]; /* "routes" for test_routes.c */
    const char *name;
    void (*run)(void);
} Test;

static Test tests[MAX_TESTS];
static int test_count;
static uint64_t replayed_seed;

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

    printf("# %s:%d: ", file, line);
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

/* Runs the test in a child process, and returns its wait status. */
static int
run_apart(const Test *test)
{
    int status;
    pid_t child;

    scene_clear();
    child = fork();
    CHECK(child >= 0);
    if (child == 0)
    {
        alarm(TIMEOUT_SECONDS);
        test->run();
        exit(EXIT_SUCCESS);
    }
    CHECK(waitpid(child, &status, 0) == child);
    return status;
}

int
main(int argc, char **argv)
{
    const char *name = argc > 1 ? argv[1] : "";
    int run = 0;
    int failed = 0;

    if (argc > 2)
    {
        replayed_seed = strtoull(argv[2], NULL, 10);
        CHECK_THAT(argc == 3 && replayed_seed != 0, "usage: %s [NAME [SEED]]", argv[0]);
    }
    setvbuf(stdout, NULL, _IONBF, 0);
    scene_init();

    for (int i = 0; i < test_count; i++)
    {
        int status;

        if (!is_selected(&tests[i], name))
            continue;
        status = run_apart(&tests[i]);
        printf("%s %d - %s: %s\n", status == 0 ? "ok" : "not ok", ++run, tests[i].subject,
               tests[i].name);
        if (status == 0)
            continue;

        failed++;
        if (WIFSIGNALED(status))
            printf("# ended by a signal: %s\n", strsignal(WTERMSIG(status)));
        scene_print(tests[i].name);
    }
    CHECK_THAT(run > 0, "no test or subject is called \"%s\"", name);
    printf("1..%d\n", run);
    return failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
