/* `compose_row` of dense.py: one loop, which the compiler vectorises for each kind of processor. */
#include "rulegen/kernel.h"

#define SELECT(base) (mask & probes[base] ? images[base] : 0)

#define COMPOSE_ROW(name, Label)                                                                \
    static int name(void *out, const void *own, const void *other, const void *by_base,         \
                    int64_t bases, int64_t size) {                                              \
        Label *allowed = out, beyond = 0, images[8], probes[8];                                 \
        const Label *row = own, *through = other;                                               \
        for (int64_t first = 0; first < bases; first += 8) {                                    \
            Label kept = first ? -1 : 0;                                                        \
            for (int base = 0; base < 8; base++) {                                              \
                images[base] = ((const Label *)by_base)[first + base];                          \
                probes[base] = (Label)1 << (first + base);                                      \
            }                                                                                   \
            for (int64_t k = 0; k < size; k++) {                                                \
                Label mask = through[k];                                                        \
                allowed[k] = (allowed[k] & kept) | SELECT(0) | SELECT(1) | SELECT(2) |          \
                             SELECT(3) | SELECT(4) | SELECT(5) | SELECT(6) | SELECT(7);         \
            }                                                                                   \
        }                                                                                       \
        for (int64_t k = 0; k < size; k++) beyond |= row[k] & ~allowed[k];                      \
        return beyond != 0;                                                                     \
    }

#define FOR_EACH_LABEL(name, TARGET)                                                            \
    TARGET COMPOSE_ROW(name##_8, uint8_t) TARGET COMPOSE_ROW(name##_16, uint16_t)               \
    TARGET COMPOSE_ROW(name##_32, uint32_t) TARGET COMPOSE_ROW(name##_64, uint64_t)
#define BY_BYTES(name) {[1] = name##_8, [2] = name##_16, [4] = name##_32, [8] = name##_64}
#define ANY

FOR_EACH_LABEL(portable, ANY)
#ifdef X86
FOR_EACH_LABEL(avx2, AVX2)
FOR_EACH_LABEL(avx512, AVX512)
#endif

/* By 256 bits of a vector, and by the bytes of a label. */
static int (*const COMPOSERS[][9])(void *, const void *, const void *, const void *, int64_t,
                                   int64_t) = {
    BY_BYTES(portable),
#ifdef X86
    BY_BYTES(avx2),
    BY_BYTES(avx512),
#endif
};

static inline int compose_row(Array allowed, Array labels, int64_t i, int64_t j, Array results) {
    assert(allowed.columns == labels.columns && results.columns % 8 == 0);
    return COMPOSERS[vector_bits() / 256][labels.item_size](
        allowed.data, row_of(labels, i), row_of(labels, j), results.data, results.columns,
        labels.columns);
}
