/* How deep a call goes into the stack: paint it, make the call, and find the deepest change. */
#ifndef STACK_DEPTH_H
#define STACK_DEPTH_H

#include <stddef.h>
#include <stdint.h>

/* Anything deeper is reported as this deep. */
enum { PAINTED_WORDS = 24 * 1024 / 8 };
#define PAINT UINT64_C(0xC5C5C5C5C5C5C5C5)
#define BARE __attribute__((noinline, unused, no_sanitize("address", "undefined")))

static __thread uintptr_t painted;

BARE static void paint_stack(void) {
    volatile uint64_t words[PAINTED_WORDS];
    for (size_t i = 0; i < PAINTED_WORDS; i++) words[i] = PAINT;
    painted = (uintptr_t)words;
}

/* The bytes used since the caller called `paint_stack`. */
BARE static size_t stack_depth(void) {
    const volatile uint64_t *words = (const volatile uint64_t *)painted;
    size_t untouched = 0;
    while (untouched < PAINTED_WORDS && words[untouched] == PAINT) untouched++;
    return (PAINTED_WORDS - untouched) * sizeof *words;
}

#endif
