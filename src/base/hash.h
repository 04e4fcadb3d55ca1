/* A 64-bit hash for checksums, fingerprints and seeded sequences. It is part of the saved-work format. */
#ifndef DBAR_BASE_HASH_H
#define DBAR_BASE_HASH_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* A bijection of either argument, so a change to one word of the input always changes the hash. */
static inline uint64_t hash_word(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * 0x9e3779b97f4a7c15U + 1;
    hash = (hash ^ (hash >> 32)) * 0xd6e8feb86659fd93U;
    return hash ^ (hash >> 29);
}

static inline uint64_t hash_bytes(uint64_t hash, const void *data, size_t size)
{
    for (size_t at = 0; at < size; at += 8) {
        uint64_t word = 0;
        memcpy(&word, (const char *)data + at, size - at < 8 ? size - at : 8);
        hash = hash_word(hash, word);
    }
    return hash_word(hash, size);
}

/* Term index of the sequence seed, uniform on [0, 1). */
static inline double hash_uniform(uint64_t seed, uint64_t index)
{
    return (double)(hash_word(hash_word(1, seed), index) >> 11) * 0x1p-53;
}

#endif
