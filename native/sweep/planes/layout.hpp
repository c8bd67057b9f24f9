// Slabs of planes: their size, their memory, and how to read them. kernel.cpp does the counting.
#pragma once

#include "sweep/arena.hpp"
#include "sweep/planes/kernel.hpp"
#include "tuning/sweep.hpp"

namespace stablevote::sweeping::planes {

class Layout {
public:
    using Slab = planes::Slab;

    Layout(const Order& order, Kernel kernel, int slab_candidates)
        : order_(order),
          kernel_(kernel),
          candidates_(std::clamp(slab_candidates, lane_candidates, max_slab_candidates)),
          blocks_(bit(candidates_ - lane_candidates)),
          room_(blocks_ * order.n + 1),
          hash_bits_(candidates_ - lane_candidates + tuning::plane_slot_bits) {}

    int slab_candidates() const { return candidates_; }

    std::size_t scratch_bytes() const {
        return bytes_for(room_, room_) + bit(hash_bits_) * sizeof(std::uint32_t);
    }

    // `memory` comes to hold the slab.
    Slab fill(Word fixed, const Slab* without, const Arena::Lease& scratch, Arena& arena,
              Arena::Lease& memory) const {
        Arena::Cutter cut(scratch);
        Draft draft{.candidates = candidates_,
                    .fixed = fixed,
                    .without = without,
                    .planes = cut.next<Plane>(room_),
                    .starts = cut.next<std::uint32_t>(blocks_ + 1),
                    .entries = cut.next<Entry>(room_ + entry_batch),
                    .latest = cut.zeroed<std::uint32_t>(bit(hash_bits_)),
                    .hash_bits = hash_bits_,
                    .planes_used = 0};
        kernel_(order_, draft);

        const std::size_t entries = draft.starts[blocks_];
        memory = arena.take(bytes_for(draft.planes_used, entries));
        Arena::Cutter keep(memory);
        return {keep.copy(draft.planes, draft.planes_used), keep.copy(draft.starts, blocks_ + 1),
                keep.copy(draft.entries, entries)};
    }

    static Word winners(const Slab& slab, Word set) {
        const Word block = set / lanes, lane = set % lanes;
        Word found = 0;
        for (auto i = slab.starts[block]; i < slab.starts[block + 1]; ++i) {
            const Entry entry = slab.entries[i];
            if (slab.planes[entry >> plane_shift].word[lane / 64] >> lane % 64 & 1)
                found |= bit(entry % bit(candidate_bits));
        }
        return found;
    }

private:
    std::size_t bytes_for(std::size_t planes, std::size_t entries) const {
        return planes * sizeof(Plane) + (blocks_ + 1) * sizeof(std::uint32_t) +
               (entries + entry_batch) * sizeof(Entry);
    }

    const Order order_;
    const Kernel kernel_;
    const int candidates_;
    const std::size_t blocks_, room_;
    const int hash_bits_;
};

}  // namespace stablevote::sweeping::planes
