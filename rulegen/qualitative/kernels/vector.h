/* `narrow` of vector.py. Where the processor can look bytes or words up in a register, each four
   bits of a label index a table of sixteen unions. Elsewhere each bit selects its image. */
#include "rulegen/kernel.h"

/* `target` may be `source`. `size` is in bytes, and a multiple of 64. */
#define NARROW(name) static void name(void *target, void *source, const void *by_bit, int64_t size)

#define BY_SELECTS(name, Label)                                                       \
    NARROW(name) {                                                                    \
        enum { LANES = 64 / sizeof(Label) };                                          \
        const Label *images = by_bit;                                                 \
        for (int64_t at = 0; at < size / 64 * LANES; at += LANES) {                   \
            Label *labels = (Label *)source + at, unions[LANES] = {0};                \
            for (int bit = 0; bit < 8 * sizeof(Label); bit++) {                       \
                Label probe = (Label)1 << bit, image = images[bit];                   \
                for (int lane = 0; image && lane < LANES; lane++)                     \
                    unions[lane] |= labels[lane] & probe ? image : 0;                 \
            }                                                                         \
            for (int lane = 0; lane < LANES; lane++)                                  \
                ((Label *)target)[at + lane] &= unions[lane];                         \
        }                                                                             \
    }

BY_SELECTS(portable_8, uint8_t)
BY_SELECTS(portable_16, uint16_t)
BY_SELECTS(portable_32, uint32_t)
BY_SELECTS(portable_64, uint64_t)

#ifdef X86
#include <immintrin.h>

AVX2 BY_SELECTS(avx2_32, uint32_t)
AVX2 BY_SELECTS(avx2_64, uint64_t)
AVX512 BY_SELECTS(avx512_32, uint32_t)
AVX512 BY_SELECTS(avx512_64, uint64_t)

/* Byte i is the union of those of four bytes, `step` apart, that the bits of i choose. */
AVX2 static inline __m128i byte_unions(const uint8_t *images, int step) {
    __m128i lanes = _mm_set_epi64x(0x0F0E0D0C0B0A0908, 0x0706050403020100), unions = {0};
    for (int bit = 0; bit < 4; bit++) {
        __m128i probe = _mm_set1_epi8(1 << bit);
        unions |= _mm_cmpeq_epi8(lanes & probe, probe) & _mm_set1_epi8(images[bit * step]);
    }
    return unions;
}

AVX2 NARROW(avx2_8) {
    __m256i low = _mm256_broadcastsi128_si256(byte_unions(by_bit, 1));
    __m256i high = _mm256_broadcastsi128_si256(byte_unions(by_bit + 4, 1));
    __m256i nibble = _mm256_set1_epi8(15);
    for (int64_t at = 0; at < size; at += 32) {
        __m256i labels = _mm256_loadu_si256(source + at);
        __m256i unions = _mm256_shuffle_epi8(low, labels & nibble) |
                         _mm256_shuffle_epi8(high, _mm256_srli_epi16(labels, 4) & nibble);
        _mm256_storeu_si256(target + at, _mm256_loadu_si256(target + at) & unions);
    }
}

/* AVX2 looks up only bytes, so each half of an image has a table. */
AVX2 NARROW(avx2_16) {
    __m256i tables[8];
    for (int each = 0; each < 8; each++)
        tables[each] = _mm256_broadcastsi128_si256(byte_unions(by_bit + each / 2 * 8 + each % 2, 2));
    for (int64_t at = 0; at < size; at += 32) {
        __m256i labels = _mm256_loadu_si256(source + at), low = {0}, high = {0};
        for (int part = 0; part < 4; part++) {
            __m256i index = _mm256_srli_epi16(labels, 4 * part) & _mm256_set1_epi16(15);
            low |= _mm256_shuffle_epi8(tables[2 * part], index);
            high |= _mm256_shuffle_epi8(tables[2 * part + 1], index);
        }
        __m256i unions = low | _mm256_slli_epi16(high, 8);
        _mm256_storeu_si256(target + at, _mm256_loadu_si256(target + at) & unions);
    }
}

AVX512 NARROW(avx512_8) {
    __m512i low = _mm512_broadcast_i32x4(byte_unions(by_bit, 1));
    __m512i high = _mm512_broadcast_i32x4(byte_unions(by_bit + 4, 1));
    __m512i nibble = _mm512_set1_epi8(15);
    for (int64_t at = 0; at < size; at += 64) {
        __m512i labels = _mm512_loadu_si512(source + at);
        __m512i unions = _mm512_shuffle_epi8(low, labels & nibble) |
                         _mm512_shuffle_epi8(high, _mm512_srli_epi16(labels, 4) & nibble);
        _mm512_storeu_si512(target + at, _mm512_loadu_si512(target + at) & unions);
    }
}

/* A look-up reads five bits of each index, so a table holds its sixteen unions twice. */
AVX512 NARROW(avx512_16) {
    const __mmask32 has_bit[] = {0xAAAAAAAA, 0xCCCCCCCC, 0xF0F0F0F0, 0xFF00FF00};
    __m512i tables[4] = {{0}};
    for (int bit = 0; bit < 16; bit++)
        tables[bit / 4] |= _mm512_maskz_set1_epi16(has_bit[bit % 4], ((uint16_t *)by_bit)[bit]);
    for (int64_t at = 0; at < size; at += 64) {
        __m512i labels = _mm512_loadu_si512(source + at), unions = {0};
        for (int part = 0; part < 4; part++)
            unions |= _mm512_permutexvar_epi16(_mm512_srli_epi16(labels, 4 * part), tables[part]);
        _mm512_storeu_si512(target + at, _mm512_loadu_si512(target + at) & unions);
    }
}
#endif

/* By 256 bits of a vector, and by the bytes of a label. */
static void (*const NARROWERS[][9])(void *, void *, const void *, int64_t) = {
    {[1] = portable_8, [2] = portable_16, [4] = portable_32, [8] = portable_64},
#ifdef X86
    {[1] = avx2_8, [2] = avx2_16, [4] = avx2_32, [8] = avx2_64},
    {[1] = avx512_8, [2] = avx512_16, [4] = avx512_32, [8] = avx512_64},
#endif
};

static inline void narrow(Array rows, int64_t target, int64_t source, Array by_bit, int64_t which) {
    int64_t size = rows.columns * rows.item_size;
    assert(size % 64 == 0 && by_bit.columns == 8 * rows.item_size);
    NARROWERS[vector_bits() / 256][rows.item_size](
        row_of(rows, target), row_of(rows, source), row_of(by_bit, which), size);
}
