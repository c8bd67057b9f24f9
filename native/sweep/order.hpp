// The pairs of an election in the order in which the rules try them, as the kernels read them.
//
// Kernels are compiled for several instruction sets, and the linker may keep any one copy of an
// inline function or a template. So what they include is plain data, or has internal linkage.
#pragma once

#include <cstdint>

namespace stablevote::sweeping {

using Word = std::uint64_t;  // a set of candidates, or of 64 lanes
using Place = std::uint16_t;

constexpr int max_swept = 40;
constexpr int max_places = max_swept * max_swept;
constexpr int place_words = 32;  // hold a bit for each place, in whole vectors
static_assert(64 * place_words > max_places);
constexpr int candidate_bits = 6;

struct Pair {
    std::uint8_t a, b;
    std::int16_t rank;  // of the margin of a over b
};

struct Order {
    int n;
    // First (a, a) for each candidate, which stands for winning alone; then all the others, by
    // falling margin. A pair's position here is its place.
    const Pair* pairs;
    const Place* places;     // of (a, b), at [b << candidate_bits | a]
    const Place* rank_ends;  // by a place, the first with a smaller margin
    // Pairs from this place on need a defeat test. If a wins S - b, only b can defeat a in S, so
    // these are just the lost pairs, under SV.
    int first_tested;
    const Word* beats;  // [rank * n + x]: whom x beats by at least that rank
};

namespace {

constexpr Word bit(int i) { return Word(1) << i; }
inline int lowest(Word set) { return __builtin_ctzll(set); }
inline bool several(Word set) { return set & (set - 1); }

constexpr Word golden_ratio = 0x9E3779B97F4A7C15;  // a good multiplier for a hash

struct WordTables {
    Word supersets[64]{};                    // of a lane, among 64
    alignas(64) std::uint32_t mixers[64]{};  // odd and random, for hashes

    constexpr WordTables() {
        for (int lane = 0; lane < 64; ++lane)
            for (int other = lane; other < 64; other = (other + 1) | lane)
                supersets[lane] |= bit(other);
        Word state = 0;
        for (auto& mixer : mixers) {
            state = state * 6364136223846793005 + golden_ratio;
            mixer = std::uint32_t(state >> 32) | 1;
        }
    }
};
constexpr WordTables word_tables;

// Whether a path through `set` cancels the loss of pair.a to pair.b.
inline bool cancelled(const Order& order, Pair pair, Word set) {
    const Word* beats = order.beats - pair.rank * order.n;
    set |= bit(pair.b);
    Word reached = beats[pair.a] & set;
    for (Word pending = reached; pending && !(reached >> pair.b & 1);) {
        const Word gained = beats[lowest(pending)] & set & ~reached;
        reached |= gained;
        pending = (pending & (pending - 1)) | gained;
    }
    return reached >> pair.b & 1;
}

// A loop that is sure to be unrolled, so that the arrays it indexes can stay in registers.
template <int count, class Body>
__attribute__((always_inline)) inline void each(Body body) {
    if constexpr (count > 1) each<count - 1>(body);
    body(count - 1);
}

}  // namespace

}  // namespace stablevote::sweeping
