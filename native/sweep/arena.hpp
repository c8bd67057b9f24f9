// Memory for a sweep, within a limit. Slabs come in all sizes and are freed in their thousands, and
// fresh pages cost a good part of what it takes to fill them, so freed ones are used again.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <cstring>
#include <map>
#include <mutex>
#include <set>
#include <vector>

#include "run/pages.hpp"
#include "tuning/sweep.hpp"

namespace stablevote {

class Arena {
public:
    static constexpr std::size_t alignment = 64;

    static constexpr std::size_t aligned(std::size_t bytes, std::size_t unit = alignment) {
        return (bytes + unit - 1) / unit * unit;
    }

    // Memory that goes back to its arena when it is dropped. It starts with any content.
    class Lease {
    public:
        Lease() = default;
        Lease(Lease&& other) noexcept { *this = std::move(other); }
        Lease& operator=(Lease&& other) noexcept {
            std::swap(arena_, other.arena_);
            std::swap(start_, other.start_);
            std::swap(bytes_, other.bytes_);
            return *this;
        }
        ~Lease() {
            if (arena_) arena_->give_back(start_, bytes_);
        }

    private:
        friend Arena;
        Arena* arena_ = nullptr;
        char* start_ = nullptr;
        std::size_t bytes_ = 0;
    };

    // Cuts a lease into arrays. Those of stricter alignment must come first.
    class Cutter {
    public:
        explicit Cutter(const Lease& lease) : next_(lease.start_), end_(next_ + lease.bytes_) {}

        template <class T>
        T* next(std::size_t count) {
            assert(std::uintptr_t(next_) % alignof(T) == 0 && next_ + count * sizeof(T) <= end_);
            return reinterpret_cast<T*>(std::exchange(next_, next_ + count * sizeof(T)));
        }
        template <class T>
        T* zeroed(std::size_t count) {
            return static_cast<T*>(std::memset(next<T>(count), 0, count * sizeof(T)));
        }
        template <class T>
        T* copy(const T* from, std::size_t count) {
            return static_cast<T*>(std::memcpy(next<T>(count), from, count * sizeof(T)));
        }

    private:
        char* next_;
        [[maybe_unused]] char* end_;
    };

    // `expected` bytes are asked of the system at once, if the limit allows.
    Arena(std::size_t limit, std::size_t expected) : limit_(limit), expected_(expected) {}

    // The smallest gap that fits. Throws std::bad_alloc at the limit.
    Lease take(std::size_t bytes) {
        bytes = aligned(std::max<std::size_t>(bytes, 1));
        std::lock_guard lock(mutex_);
        if (by_size_.empty() || by_size_.rbegin()->first < bytes) grow(bytes);
        const auto [size, start] = *by_size_.lower_bound({bytes, nullptr});
        remove_gap(start, size);
        if (size > bytes) add_gap(start + bytes, size - bytes);
        Lease lease;
        lease.arena_ = this;
        lease.start_ = start;
        lease.bytes_ = bytes;
        return lease;
    }

    std::size_t limit() const { return limit_; }

private:
    void grow(std::size_t bytes) {
        // Each piece ends in a margin, so that the gaps of two pieces never join.
        bytes += alignment;
        std::size_t wanted =
            std::max(bytes, std::min(std::max(held_ / 2, expected_), tuning::largest_piece_bytes));
        if (wanted >= Pages::huge / 2) wanted = aligned(wanted, Pages::huge);
        wanted = std::min(wanted, limit_ - held_) / alignment * alignment;
        if (wanted < bytes) throw std::bad_alloc();
        add_gap(pieces_.emplace_back(wanted, Pages::Content::any).as<char>(), wanted - alignment);
        held_ += wanted;
    }

    void give_back(char* start, std::size_t bytes) noexcept {
        std::lock_guard lock(mutex_);
        if (const auto next = by_start_.find(start + bytes); next != by_start_.end()) {
            bytes += next->second;
            remove_gap(next->first, next->second);
        }
        if (auto before = by_start_.lower_bound(start); before != by_start_.begin()) {
            --before;
            if (before->first + before->second == start) {
                start = before->first;
                bytes += before->second;
                remove_gap(before->first, before->second);
            }
        }
        try {
            add_gap(start, bytes);
        } catch (const std::bad_alloc&) {
            // With no memory even to note the gap, it stays unused until the arena goes.
        }
    }

    void add_gap(char* start, std::size_t bytes) {
        by_start_.emplace(start, bytes);
        by_size_.emplace(bytes, start);
    }
    void remove_gap(char* start, std::size_t bytes) {
        by_start_.erase(start);
        by_size_.erase({bytes, start});
    }

    std::mutex mutex_;
    const std::size_t limit_, expected_;
    std::size_t held_ = 0;
    std::vector<Pages> pieces_;
    std::map<char*, std::size_t> by_start_;
    std::set<std::pair<std::size_t, char*>> by_size_;
};

}  // namespace stablevote
