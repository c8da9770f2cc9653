/* What the C tests share. Buffers come from malloc at their exact size, so that AddressSanitizer
 * guards their ends. End main with `return finish("name");`. */
#ifndef CHECK_H
#define CHECK_H

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "kmps.h"

static int passed, failed;
static kmps_error error;
static void *buffers[4096];
static size_t buffer_count;

static inline void check(int holds, const char *what, const char *file, int line) {
    if (holds) {
        passed++;
        return;
    }
    failed++;
    fprintf(stderr, "%s:%d: failed: %s\n", file, line, what);
}

static inline void check_status(kmps_status found, kmps_status expected, const char *what,
                                const char *file, int line) {
    check(found == expected, what, file, line);
    if (found != expected) {
        fprintf(stderr, "  expected: %s\n  found: %s (%s)\n", kmps_status_message(expected),
                kmps_status_message(found), found && error.cause ? error.cause : "no cause");
    }
}

#define CHECK(condition) check((condition) != 0, #condition, __FILE__, __LINE__)
#define CHECK_CLOSE(found, expected) CHECK(fabs((found) - (expected)) <= 1e-9)
#ifdef STACK_LIMIT
/* With an optimised library, every call that succeeds is held to this much stack. */
#include "stack_depth.h"
static __thread kmps_status last_status;
#define OK(call)                                                                                   \
    (paint_stack(), last_status = (call),                                                          \
     stack_depth() < STACK_LIMIT ? (void)0 : check(0, "too much stack in " #call, __FILE__, __LINE__), \
     check_status(last_status, KMPS_OK, #call, __FILE__, __LINE__))
#else
#define OK(call) check_status(call, KMPS_OK, #call, __FILE__, __LINE__)
#endif
/* FAILS(NULL_POINTER, kmps_...(...)) */
#define FAILS(status, call) check_status(call, KMPS_ERROR_##status, #call, __FILE__, __LINE__)

/* `size` aligned bytes of rubbish, freed by `finish`. */
static inline void *buffer(size_t size) {
    void *memory = malloc(size ? size : 1);
    if (!memory || buffer_count == sizeof buffers / sizeof *buffers) abort();
    return buffers[buffer_count++] = memset(memory, 0xA5, size);
}

static inline void *misaligned(size_t size) { return (char *)buffer(size + 1) + 1; }

static inline const kmps_model *parse(const char *text) {
    const kmps_model *model = NULL;
    size_t size = 0;
    OK(kmps_model_parse_size(text, strlen(text), &size, &error));
    OK(kmps_model_parse(text, strlen(text), NULL, buffer(size), size, &model, &error));
    return model;
}

static inline int finish(const char *name) {
    while (buffer_count) free(buffers[--buffer_count]);
    printf("%s: %d passed, %d failed\n", name, passed, failed);
    return failed != 0;
}

#endif
