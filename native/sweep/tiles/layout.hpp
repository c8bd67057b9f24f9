// Slabs of tiles: their size, their memory, and how to read them. kernel.cpp does the counting.
#pragma once

#include "sweep/arena.hpp"
#include "sweep/tiles/kernel.hpp"

namespace stablevote::sweeping::tiles {

class Layout {
public:
    using Slab = tiles::Slab;

    Layout(const Order& order, Kernel kernel, int slab_candidates, int keys)
        : order_(order),
          kernel_(kernel),
          candidates_(std::clamp(slab_candidates, min_slab_candidates, max_slab_candidates)),
          keys_(keys),
          tiles_(bit(candidates_ - lane_candidates)),
          rows_(tiles_ / row_tiles) {}

    int slab_candidates() const { return candidates_; }

    std::size_t scratch_bytes() const {
        return bytes_for(2 * tiles_, rows_) + tiles_ * sizeof(Number);
    }

    // `memory` comes to hold the slab.
    Slab fill(Word fixed, const Slab* without, const Arena::Lease& scratch, Arena& arena,
              Arena::Lease& memory) const {
        Arena::Cutter cut(scratch);
        const Draft draft{.candidates = candidates_,
                          .fixed = fixed,
                          .without = without,
                          .keys = keys_,
                          .tiles = cut.next<Tile>(tiles_),
                          .needs = cut.next<Tile>(tiles_),
                          .rows = cut.next<Row>(rows_),
                          .latest = cut.zeroed<Number>(tiles_)};
        const std::size_t tiles = kernel_(order_, draft);
        Number* row_at = cut.next<Number>(rows_);
        const std::size_t rows = share_rows(draft.rows, row_at, draft.latest);

        memory = arena.take(bytes_for(tiles, rows));
        Arena::Cutter keep(memory);
        return {keep.copy(draft.tiles, tiles), keep.copy(draft.rows, rows),
                keep.copy(row_at, rows_)};
    }

    static Word winners(const Slab& slab, Word set) {
        const Row& row = slab.rows[slab.row_at[set >> min_slab_candidates]];
        return bit(slab.tiles[row.tile[set / lanes % row_tiles]].lane[set % lanes]) >> 1;
    }

private:
    std::size_t bytes_for(std::size_t tiles, std::size_t rows) const {
        return tiles * sizeof(Tile) + rows * sizeof(Row) + rows_ * sizeof(Number);
    }

    // Moves the distinct rows to the front, notes where each row went, and returns their number.
    // `latest` is room for a hash table.
    std::size_t share_rows(Row* rows, Number* row_at, Number* latest) const {
        std::memset(latest, 0, tiles_ * sizeof(Number));
        const int hash_shift = 64 - (candidates_ - lane_candidates);
        std::size_t used = 1;  // row 0 stays, and an empty slot names it
        row_at[0] = 0;
        for (std::size_t i = 1; i < rows_; ++i) {
            Word own[2], old[2];
            static_assert(sizeof own == sizeof(Row));
            std::memcpy(own, rows + i, sizeof own);
            Number& slot = latest[(own[0] * golden_ratio + own[1]) * golden_ratio >> hash_shift];
            std::memcpy(old, rows + slot, sizeof old);
            // Without a branch, which would be hard to predict.
            const bool is_new = (own[0] ^ old[0]) | (own[1] ^ old[1]);
            std::memcpy(rows + used, own, sizeof own);
            row_at[i] = slot = Number(slot + (used - slot) * is_new);
            used += is_new;
        }
        return used;
    }

    const Order order_;
    const Kernel kernel_;
    const int candidates_, keys_;
    const std::size_t tiles_, rows_;
};

}  // namespace stablevote::sweeping::tiles
