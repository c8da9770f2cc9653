/* Checks for calls of the form FUNCTION(inputs..., memory, size, OUT, error), whose size query
 * gives an upper bound. */
#ifndef COMBINE_CHECKS_H
#define COMBINE_CHECKS_H

#include "check.h"

/* Tries bad memory and outputs, finds the least size that works by bisection, tries one byte less,
 * and leaves the result in OUT. `size` must be enough. */
#define CHECK_MEMORY(FUNCTION, OUT, ...)                                                       \
    do {                                                                                       \
        size_t refused = 0, least = size;                                                      \
        void *memory = buffer(size);                                                           \
        while (refused + 1 < least) {                                                          \
            size_t middle = (refused + least) / 2;                                             \
            *(FUNCTION(__VA_ARGS__, memory, middle, OUT, NULL) ? &refused : &least) = middle;  \
        }                                                                                      \
        FAILS(BUFFER_TOO_SMALL, FUNCTION(__VA_ARGS__, buffer(refused), refused, OUT, &error)); \
        CHECK(least <= error.needed && error.needed <= size);                                  \
        FAILS(BUFFER_TOO_SMALL, FUNCTION(__VA_ARGS__, NULL, 0, OUT, &error));                  \
        FAILS(NULL_POINTER, FUNCTION(__VA_ARGS__, NULL, size, OUT, &error));                   \
        FAILS(MISALIGNED, FUNCTION(__VA_ARGS__, misaligned(size), size, OUT, &error));         \
        FAILS(NULL_POINTER, FUNCTION(__VA_ARGS__, memory, size, NULL, &error));                \
        OK(FUNCTION(__VA_ARGS__, buffer(least), least, OUT, &error));                          \
    } while (0)

/* Sets `size` by the query of FUNCTION. */
#define QUERY(FUNCTION, ...)                                             \
    do {                                                                 \
        FAILS(NULL_POINTER, FUNCTION##_size(__VA_ARGS__, NULL, &error)); \
        OK(FUNCTION##_size(__VA_ARGS__, &size, &error));                 \
    } while (0)

static size_t size;

#endif
