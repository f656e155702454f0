/* The functions of words.py. A copy of eight bytes compiles to one load or store. */
#include <string.h>

#include "rulegen/kernel.h"

#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
#define LOWEST_FIRST __builtin_bswap64
#else
#define LOWEST_FIRST
#endif

static inline uint64_t load_word(Array text, int64_t at) {
    uint64_t word;
    assert(0 <= at && at + 8 <= text.columns);
    memcpy(&word, text.data + at, 8);
    return LOWEST_FIRST(word);
}

static inline void copy_words(Array out, int64_t to, Array text, int64_t at, int64_t length) {
    for (int64_t done = 0; done == 0 || done < length; done += 16) {
        assert(0 <= to && to + done + 16 <= out.columns);
        assert(0 <= at && at + done + 16 <= text.columns);
        memcpy(out.data + to + done, text.data + at + done, 16);
    }
}
