// The sweep's tuning constants. None changes a result. docs/sweep.md describes the design.
#pragma once

#include <cstddef>

namespace stablevote::tuning {

// The cost of a sweep of uniformly random margins, for planning. These are fixed, and not measured
// where the program runs, so that a step limit means the same everywhere. Real elections cost less.
constexpr double sweep_start_seconds = 4e-5, sweep_seconds_per_set = 5.5e-10;
// Memory less than doubles with each candidate, since larger sets have fewer winners between them.
constexpr double sweep_bytes_at_30 = 30e6, sweep_bytes_growth = 1.8;

// Tiles cost about the same on any election. Planes cost less the fewer winners a block has, which
// the share of cyclic triples foretells: 0.25 for uniform margins, and under 0.1 for most ballots.
constexpr double avx512_tiles_from = 0.15, avx2_tiles_from = 0.22;
// Up to here the blocks of small sets, slow in any election, are most of the planes' work.
constexpr int always_tiles = 16;

// A candidate's strength is the sum of this power of their victories. These did best on random
// margins; weighing losses, or the opponent's strength, did no better.
constexpr int tile_power = 3, plane_power = 6;

// The first and last slabs are filled alone, so each thread should have 2^6 slabs or more.
constexpr int slab_number_bits = 6;
// A smaller slab does not repay the setting up of its tables.
constexpr int least_slab_candidates = 17;
// A larger slab has more equal parts to share, but outgrows the cache.
constexpr int most_tile_slab_candidates = 20, most_plane_slab_candidates = 22;
// With fewer slabs than this for each, another thread costs more to start than it saves.
constexpr std::size_t slabs_per_thread = 8;
// The threads' scratch space may take one part in this many of the memory limit.
constexpr std::size_t scratch_divisor = 8;

// The hash table of planes has 2^3 slots for each block, which has one or two new planes.
constexpr int plane_slot_bits = 3;
// About as many pairs as a block's first scan reads.
constexpr int pairs_spelt_at_once = 16;

// Memory is asked of the system in pieces of at most this size: large beside a slab, so that little
// is wasted at their ends, and small beside any limit that a large sweep can meet.
constexpr std::size_t largest_piece_bytes = std::size_t(64) << 20;

}  // namespace stablevote::tuning
