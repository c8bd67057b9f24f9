// A tile in registers, and the few operations on it that the kernel needs. There is a version for
// AVX-512 with VBMI and one for AVX2. Both rest on a shuffle, which looks up every lane's byte in a
// table at once.
#pragma once

#include <immintrin.h>

#include "sweep/tiles/kernel.hpp"

namespace stablevote::sweeping::tiles {

namespace {

// One-byte keys for a run of the pairs: the higher the pair, the larger. Every other pair has 0.
struct Keys {
    Tile of[max_swept];                     // [b], by a winner's byte: the key of (winner, b)
    alignas(64) std::uint8_t winners[256];  // by key: the winner's byte
    Place places[256];                      // by key
    int doubtful;                           // keys up to this are 0, or need a defeat test
};

// The top bits are the good ones.
inline Word folded(__m256i parts) {
    const __m128i half =
        _mm_add_epi32(_mm256_castsi256_si128(parts), _mm256_extracti128_si256(parts, 1));
    return (Word(_mm_cvtsi128_si64(half)) + Word(_mm_extract_epi64(half, 1))) * golden_ratio;
}

#if KERNEL_BYTES == 64

// The tiles whose outer pairs are searched together, in registers.
constexpr int batch = row_tiles;

using Bytes = __m512i;

inline Bytes load(const void* from) { return _mm512_load_si512(from); }
inline void store(Tile& to, Bytes x) { _mm512_store_si512(&to, x); }
inline Bytes all(int byte) { return _mm512_set1_epi8(char(byte)); }

inline Word lanes_equal(Bytes x, Bytes y) { return _mm512_cmpeq_epi8_mask(x, y); }
inline Word lanes_up_to(Bytes x, Bytes most) { return _mm512_cmple_epu8_mask(x, most); }
inline bool equal(Bytes x, Bytes y) { return !_mm512_cmpneq_epi64_mask(x, y); }
// Whether x equals y, and no lane of `key` is below `least`.
inline bool passes(Bytes x, Bytes y, Bytes key, Bytes least) {
    return _kortestz_mask64_u8(_mm512_cmpneq_epi8_mask(x, y), _mm512_cmplt_epu8_mask(key, least));
}

inline Bytes larger(Bytes x, Bytes y) { return _mm512_max_epu8(x, y); }
inline Bytes plus_one(Bytes x) { return _mm512_adds_epu8(x, all(1)); }
inline Bytes if_equal(Bytes x, Bytes y, Bytes then, Bytes otherwise) {
    return _mm512_mask_blend_epi8(lanes_equal(x, y), otherwise, then);
}

inline Word hash(Bytes x) {
    const Bytes mixed = _mm512_mullo_epi32(x, load(word_tables.mixers));
    return folded(_mm256_add_epi32(_mm512_maskz_extracti64x4_epi64(0xFF, mixed, 0),
                                   _mm512_maskz_extracti64x4_epi64(0xFF, mixed, 1)));
}

// Each lane that holds lane candidate b gets the byte of the lane without b. The others get 0.
// (Here and above, GCC 12 warns falsely about the unmasked forms.)
inline Bytes without(Bytes x, int b) {
    if (b == 0) return _mm512_slli_epi16(x, 8);
    if (b == 1) return _mm512_maskz_slli_epi32(0xFFFF, x, 16);
    if (b == 2) return _mm512_maskz_slli_epi64(0xFF, x, 32);
    if (b == 3) return _mm512_bslli_epi128(x, 8);
    if (b == 4) return _mm512_maskz_alignr_epi64(0b11001100, x, x, 6);
    return _mm512_maskz_alignr_epi64(0b11110000, x, x, 4);
}

// In each lane, the highest of the pairs offered so far.
template <int>
struct Best {
    Bytes key{};

    // Offers (a, b), where a is the lane's byte of `winners`, and `keys` are those of b.
    void offer(Bytes winners, const Tile& keys) {
        key = larger(key, _mm512_maskz_permutexvar_epi8(~Word(0), winners, load(&keys)));
    }
    void merge(const Best& other) { key = larger(key, other.key); }

    // 0 where the key is 0.
    Bytes winners(const Keys& keys) const {
        auto look_up = [&](const std::uint8_t* table) {
            return _mm512_permutex2var_epi8(load(table), key, load(table + 64));
        };
        return _mm512_mask_blend_epi8(_mm512_movepi8_mask(key), look_up(keys.winners),
                                      look_up(keys.winners + 128));
    }
};

#else

// The same operations, on two halves.

constexpr int batch = 2;

using Half = __m256i;
struct Bytes {
    Half low, high;
};

template <class Operation, class... Operands>
Bytes halves(Operation operation, Operands... x) {
    return {operation(x.low...), operation(x.high...)};
}

inline Bytes load(const void* from) {
    return {static_cast<const Half*>(from)[0], static_cast<const Half*>(from)[1]};
}
inline void store(Tile& to, Bytes x) {
    reinterpret_cast<Half*>(&to)[0] = x.low;
    reinterpret_cast<Half*>(&to)[1] = x.high;
}
inline Bytes all(int byte) { return {_mm256_set1_epi8(char(byte)), _mm256_set1_epi8(char(byte))}; }

inline Bytes larger(Bytes x, Bytes y) {
    return {_mm256_max_epu8(x.low, y.low), _mm256_max_epu8(x.high, y.high)};
}
inline Bytes plus_one(Bytes x) {
    return halves([](Half half, Half one) { return _mm256_adds_epu8(half, one); }, x, all(1));
}
inline Bytes if_equal(Bytes x, Bytes y, Bytes then, Bytes otherwise) {
    auto choose = [](Half x, Half y, Half then, Half otherwise) {
        return _mm256_blendv_epi8(otherwise, then, _mm256_cmpeq_epi8(x, y));
    };
    return halves(choose, x, y, then, otherwise);
}

inline Word lanes_equal(Bytes x, Bytes y) {
    auto of = [](Half x, Half y) {
        return unsigned(_mm256_movemask_epi8(_mm256_cmpeq_epi8(x, y)));
    };
    return of(x.low, y.low) | Word(of(x.high, y.high)) << 32;
}
inline Word lanes_up_to(Bytes x, Bytes most) { return lanes_equal(larger(x, most), most); }
inline bool passes(Bytes x, Bytes y, Bytes key, Bytes least) {
    const Half faults = (x.low ^ y.low) | (x.high ^ y.high) | _mm256_subs_epu8(least.low, key.low) |
                        _mm256_subs_epu8(least.high, key.high);
    return _mm256_testz_si256(faults, faults);
}
inline bool equal(Bytes x, Bytes y) {
    const Half faults = (x.low ^ y.low) | (x.high ^ y.high);
    return _mm256_testz_si256(faults, faults);
}

inline Word hash(Bytes x) {
    const Bytes by = load(word_tables.mixers);
    return folded(
        _mm256_add_epi32(_mm256_mullo_epi32(x.low, by.low), _mm256_mullo_epi32(x.high, by.high)));
}

inline Bytes without(Bytes x, int b) {
    auto within = [b](Half half) {
        if (b == 0) return _mm256_slli_epi16(half, 8);
        if (b == 1) return _mm256_slli_epi32(half, 16);
        if (b == 2) return _mm256_slli_epi64(half, 32);
        if (b == 3) return _mm256_bslli_epi128(half, 8);
        return _mm256_permute2x128_si256(half, half, 0x08);
    };
    return b == 5 ? Bytes{Half{}, x.low} : halves(within, x);
}

// A shuffle reads a table of only 16 bytes, a bank. That is too few to look up a key's winner, so
// the winner is carried along.
template <int banks>
struct Best {
    Bytes key{}, winner{};

    void offer(Bytes winners, const Tile& keys) {
        auto look_up = [&](Half bytes) {
            auto bank = [&](int i) {
                const __m128i table = reinterpret_cast<const __m128i*>(&keys)[i];
                return _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(table), bytes);
            };
            // A blend reads the top bit of each byte.
            const Half found = _mm256_blendv_epi8(bank(0), bank(1), _mm256_slli_epi16(bytes, 3));
            if (banks == 2) return found;
            return _mm256_blendv_epi8(found, bank(2), _mm256_slli_epi16(bytes, 2));
        };
        merge({halves(look_up, winners), winners});
    }
    void merge(const Best& other) {
        const Bytes higher = larger(key, other.key);
        winner = if_equal(higher, key, winner, other.winner);
        key = higher;
    }

    Bytes winners(const Keys&) const { return winner; }
};

#endif

}  // namespace

}  // namespace stablevote::sweeping::tiles
