/* What the C headers of kernels share. `assert` is active only in a build with bounds checks. */
#pragma once

#include <assert.h>
#include <stdint.h>

/* A contiguous array. A vector has one row. */
typedef struct {
    char *data;
    int64_t rows, columns, item_size;
} Array;

static inline char *row_of(Array array, int64_t row) {
    assert(0 <= row && row < array.rows);
    return array.data + row * array.columns * array.item_size;
}

#if defined(__x86_64__) && defined(__GNUC__)
#define X86
#define AVX2 __attribute__((target("avx2")))
#define AVX512 __attribute__((target("avx512f,avx512bw")))
#endif

static int64_t vector_limit = 512;

/* The bits of the widest vector instructions to use, or 0 for the portable loops. */
static inline int64_t vector_bits(void) {
#ifdef X86
    if (vector_limit >= 512 && __builtin_cpu_supports("avx512bw")) return 512;
    if (vector_limit >= 256 && __builtin_cpu_supports("avx2")) return 256;
#endif
    return 0;
}

static inline int64_t limit_vectors(int64_t bits) {
    vector_limit = bits;
    return vector_bits();
}
