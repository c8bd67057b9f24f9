// Shares a sweep among threads, a slab at a time.
//
// A slab is the sets that differ only in the lowest candidates. It reads only the slabs with one
// candidate fewer. So slabs are filled by size and freed after their last reader, and about a fifth
// of them are alive at the peak.
#pragma once

#include <bit>
#include <cassert>

#include "run/control.hpp"
#include "sweep/arena.hpp"
#include "sweep/order.hpp"
#include "tuning/sweep.hpp"

namespace stablevote::sweeping {

// Which sets can be read at the end. The top is the whole set and those with one candidate fewer.
enum class Keeping { top, all };

// A Layout says how a slab is filled and stored: see tiles/layout.hpp or planes/layout.hpp.
template <class Layout>
class Schedule {
public:
    Schedule(const Layout& layout, int n, Keeping keeping, Arena& arena, Control& control)
        : layout_(layout),
          low_(layout.slab_candidates()),
          high_(n - low_),
          keeping_(keeping),
          arena_(arena),
          control_(control),
          charge_(arena.take(bit(high_) * (sizeof(Stored) + sizeof(turns_[0])))),
          slabs_(bit(high_)) {
        turns_.reserve(slabs_.size());
        for (int size = 0; size <= high_; ++size)
            for (std::uint32_t index = 0; index < slabs_.size(); ++index)
                if (std::popcount(index) == size) turns_.push_back(index);
    }

    void run(int threads) {
        control_.progress.done = 0;
        control_.progress.total = bit(low_ + high_);
        const std::size_t useful =
            std::min(slabs_.size() / tuning::slabs_per_thread,
                     arena_.limit() / tuning::scratch_divisor / layout_.scratch_bytes());
        control_.run_parallel(int(std::clamp<std::size_t>(useful, 1, threads)), failed_, [this] {
            const Arena::Lease scratch = arena_.take(layout_.scratch_bytes());
            for (std::size_t i; !failed_ && (i = next_++) < turns_.size();)
                fill(turns_[i], scratch);
        });
    }

    // After run(), for a set that was kept.
    Word winners(Word set) const {
        return layout_.winners(slabs_[set >> low_].slab, set % bit(low_));
    }

private:
    using Slab = typename Layout::Slab;

    struct Stored {
        std::atomic<bool> ready{false};
        std::atomic<int> readers{0};
        Slab slab{};
        Arena::Lease memory;
    };

    void fill(std::uint32_t index, const Arena::Lease& scratch) {
        control_.check();
        Slab without[max_swept]{};
        for (Word rest = index; rest; rest &= rest - 1) {
            const Stored& child = slabs_[index ^ bit(lowest(rest))];
            while (!child.ready) {
                if (failed_) return;
                std::this_thread::yield();
            }
            assert(child.readers > 0);
            without[low_ + lowest(rest)] = child.slab;
        }
        Stored& stored = slabs_[index];
        stored.slab = layout_.fill(Word(index) << low_, without, scratch, arena_, stored.memory);
        stored.readers = high_ - std::popcount(index);
        stored.ready = true;
        control_.progress.done += bit(low_);

        if (keeping_ == Keeping::all || index + 1 == slabs_.size()) return;
        for (Word rest = index; rest; rest &= rest - 1) {
            Stored& child = slabs_[index ^ bit(lowest(rest))];
            if (--child.readers == 0) child.memory = {};
        }
    }

    const Layout& layout_;
    const int low_, high_;
    const Keeping keeping_;
    Arena& arena_;
    Control& control_;
    const Arena::Lease charge_;  // never touched: it counts the next two against the limit
    std::vector<Stored> slabs_;
    std::vector<std::uint32_t> turns_;
    std::atomic<std::size_t> next_{0};
    std::atomic<bool> failed_{false};
};

}  // namespace stablevote::sweeping
