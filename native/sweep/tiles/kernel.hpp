// What the tile layout and its kernels share. Plain data only: see sweep/order.hpp.
#pragma once

#include "sweep/order.hpp"

namespace stablevote::sweeping::tiles {

// The lowest candidates index the lanes of a tile, the next the tiles of a row, and the next the
// rows of a slab.
constexpr int lane_candidates = 6, row_candidates = 3;
constexpr int lanes = 1 << lane_candidates, row_tiles = 1 << row_candidates;

// The position of a tile or a row among the distinct ones of its slab.
using Number = std::uint16_t;
constexpr int min_slab_candidates = lane_candidates + row_candidates;
constexpr int max_slab_candidates = lane_candidates + 8 * sizeof(Number);

constexpr int max_keys = 254;

// A byte for each of 64 sets: its winner plus one, or 0 for nobody.
struct alignas(64) Tile {
    std::uint8_t lane[lanes];
};

struct alignas(sizeof(Number) * row_tiles) Row {
    Number tile[row_tiles];
};

// Equal tiles, and equal rows, are mostly stored once.
struct Slab {
    const Tile* tiles;
    const Row* rows;
    const Number* row_at;
};

// A slab to be filled. There is room for every tile to be distinct.
struct Draft {
    int candidates;       // those in which its sets differ
    Word fixed;           // those that all its sets hold
    const Slab* without;  // by each of the fixed, the slab that lacks it
    int keys;             // in each run of keys
    Tile* tiles;
    Tile* needs;     // by tile, the least outer keys with which it obeys the rule
    Row* rows;       // all of them, in order
    Number* latest;  // a tile's number, by its hash; a slot for each tile, zeroed
};

// Returns the number of tiles used.
using Kernel = std::uint32_t (*)(const Order&, const Draft&);
std::uint32_t fill_avx2(const Order&, const Draft&);
std::uint32_t fill_avx512(const Order&, const Draft&);

}  // namespace stablevote::sweeping::tiles
