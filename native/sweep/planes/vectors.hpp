// Planes in registers of KERNEL_BYTES, and the kernel's constant tables.
#pragma once

#if KERNEL_BYTES > 16
#include <immintrin.h>
#endif

#include "sweep/planes/kernel.hpp"

namespace stablevote::sweeping::planes {

namespace {

typedef Word Vector __attribute__((vector_size(KERNEL_BYTES), may_alias));
typedef Word Unaligned __attribute__((vector_size(KERNEL_BYTES), may_alias, aligned(8)));
constexpr int vector_words = KERNEL_BYTES / 8;
constexpr int vectors = sizeof(Plane) / KERNEL_BYTES;

inline Vector* parts(Plane& plane) { return reinterpret_cast<Vector*>(plane.word); }
inline const Vector* parts(const Plane& plane) {
    return reinterpret_cast<const Vector*>(plane.word);
}

// Plain assignment compiles to narrow moves, which stall the wide loads that follow.
inline void clear(Plane& plane) {
    each<vectors>([&](int i) { parts(plane)[i] = Vector{}; });
}

inline bool any(Vector lanes) {
#if KERNEL_BYTES == 64
    return _mm512_test_epi64_mask(__m512i(lanes), __m512i(lanes));
#elif KERNEL_BYTES == 32
    return !_mm256_testz_si256(__m256i(lanes), __m256i(lanes));
#else
    return lanes[0] | lanes[1];
#endif
}

template <int count>
__attribute__((always_inline)) inline bool any(const Vector* lanes) {
    Vector seen{};
    each<count>([&](int i) { seen |= lanes[i]; });
    return any(seen);
}

struct Tables {
    // By a lane candidate: the lanes that hold it, and the lane that holds it alone. The last of
    // each is for any other candidate of the block.
    Plane holding[lane_candidates + 1]{}, alone[lane_candidates + 1]{};
    // By a byte: the positions of its bits, and their number.
    alignas(16) Place positions[256][8]{};
    std::uint8_t counts[256]{};

    constexpr Tables() {
        for (int c = 0; c <= lane_candidates; ++c) {
            for (int lane = 0; lane < lanes; ++lane)
                if ((lane | lanes) >> c & 1) holding[c].word[lane / 64] |= bit(lane % 64);
            alone[c].word[bit(c) % lanes / 64] = bit(bit(c) % 64);
        }
        for (int byte = 0; byte < 256; ++byte)
            for (int i = 0; i < 8; ++i)
                if (byte >> i & 1) positions[byte][counts[byte]++] = Place(i);
    }
};
constexpr Tables tables;

// Writes the position of each bit of `set`, plus `base`, and returns the end. It writes up to eight
// more: a loop that stopped in time would be mispredicted.
__attribute__((always_inline)) inline Place* spell(Word set, int base, Place* out) {
    typedef Place Places __attribute__((vector_size(16), may_alias, aligned(2)));
    Places offset = Places{} + Place(base);
    each<8>([&](int i) {
        const unsigned byte = set >> 8 * i & 255;
        *reinterpret_cast<Places*>(out) =
            *reinterpret_cast<const Places*>(tables.positions[byte]) + offset;
        offset += 8;
        out += tables.counts[byte];
    });
    return out;
}

// The top bits are the good ones.
inline std::uint32_t hash(const Plane& plane) {
    typedef std::uint32_t Halves __attribute__((vector_size(KERNEL_BYTES), may_alias));
    Halves sum{};
    each<vectors>([&](int i) {
        const Halves part = Halves(parts(plane)[i]);
        sum += (part ^ part >> 16) * reinterpret_cast<const Halves*>(word_tables.mixers)[i];
    });
    std::uint32_t total = 0;
    for (int i = 0; i < KERNEL_BYTES / 4; ++i) total += sum[i];
    return total;
}

}  // namespace

}  // namespace stablevote::sweeping::planes
