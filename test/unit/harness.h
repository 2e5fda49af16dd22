/*
 * Declares and runs the engine's tests, and prints TAP.
 *
 *     build/unit/run [NAME [SEED]]
 *
 * runs the tests in test_NAME.c, or the test called NAME, on that one seed if it is given.  Each
 * test has a process of its own, so a crash or a hang fails that test alone, and as many run
 * at once as there are cores.
 */
#ifndef BYWAY_TEST_HARNESS_H
#define BYWAY_TEST_HARNESS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Defines a test, which registers itself. */
#define TEST(name)                                                                                 \
    static void name(void);                                                                        \
    __attribute__((constructor)) static void register_##name(void)                                 \
    {                                                                                              \
        harness_register(__FILE__, #name, name);                                                   \
    }                                                                                              \
    static void name(void)

/* Both end the test unless the condition holds.  CHECK_THAT takes a printf() message. */
#define CHECK_THAT(condition, ...)                                                                 \
    ((condition) ? (void) 0 : harness_fail(__FILE__, __LINE__, __VA_ARGS__))
#define CHECK(condition) CHECK_THAT(condition, "%s", #condition)

extern void harness_register(const char *file, const char *name, void (*run)(void));
extern void harness_fail(const char *file, int line, const char *format, ...)
    __attribute__((noreturn, format(printf, 3, 4)));

/* Steps `seed`, which starts at 0, through 1 to `count`, or to the one seed being replayed. */
extern bool harness_next_seed(uint64_t *seed, uint64_t count);

/* Zeroed memory of exactly this size, for free().  Never NULL. */
extern void *harness_alloc(size_t count, size_t item_size);

#endif
