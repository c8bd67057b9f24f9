// The facts that all threads share. It grows up to a memory limit, and then forgets the cheaper
// half whenever it is full. Forgetting is always safe: a fact is simply worked out again.
//
// Facts are written once, into a list. An index files each under its own set, and under each set
// with one member fewer that it covers. A reader checks the fact that a slot leads to, so slots
// may be overwritten freely. The list is only rearranged while every thread waits.
#pragma once

#include <array>
#include <condition_variable>
#include <mutex>

#include "run/meter.hpp"
#include "run/pages.hpp"
#include "search/fact.hpp"

namespace stablevote {

template <int W>
class Table {
public:
    using Set = Bitset<W>;

    // An entry that waits for its bucket to arrive in the cache.
    struct Pending {
        std::atomic<std::uint64_t>* bucket;
        std::uint64_t entry;
    };

    // A thread holds one while it uses the table. It has a stretch of the list to itself, so that
    // threads do not write to the same cache lines.
    class Seat {
    public:
        explicit Seat(Table& table) : table_(table) {
            std::lock_guard lock(table_.mutex_);
            ++table_.seated_;
        }
        ~Seat() {
            flush(pending_);
            std::lock_guard lock(table_.mutex_);
            if (end_ && end_ == table_.used_) table_.used_ = next_;
            --table_.seated_;
            table_.changed_.notify_all();
        }

    private:
        friend Table;
        Table& table_;
        std::size_t next_ = 0, end_ = 0;
        std::vector<Pending> pending_;
    };

    Table(std::size_t memory, std::size_t first_facts) : least_(first_facts) {
        // While the list grows, the old one is alive too.
        const std::size_t each = sizeof(Fact<W>) + sizeof(Fact<W>) / tuning::table_growth +
                                 tuning::slots_per_fact * sizeof(Slot);
        most_ = std::clamp<std::size_t>(memory / each, first_facts, UINT32_MAX);
        clear();
    }

    // Forgets everything, and gives the memory back. No thread may be seated.
    void clear() {
        used_ = buckets_ = 0;
        resize(least_);
        clear_index();
    }

    std::size_t bytes() const { return facts_.bytes() + index_.bytes(); }

    void prefetch(const Set& set, Style style) const {
        __builtin_prefetch(bucket(hash_of(set, style)));
    }

    // Of the facts that tell whether one of `asked` wins `set`, the one with the smallest zone.
    // Valid until the next put().
    const Fact<W>* find(const Set& set, const Set& asked, Style style, Seat& seat) const {
        const std::uint64_t hash = hash_of(set, style);
        Slot* slots = bucket(hash);
        __builtin_prefetch(slots);
        flush(seat.pending_);
        for (std::uint64_t tried = 0;;) {
            std::uint64_t best = UINT64_MAX;
            for (int i = 0; i < ways; ++i) {
                const std::uint64_t entry = slots[i].load(std::memory_order_acquire) & ~worth_bits;
                best = std::min(best, (entry ^ tag_of(hash)) - tried);  // wraps round if tried
            }
            best += tried;
            if (best < tried || best & tag_bits) return nullptr;
            const Fact<W>& fact = facts()[std::uint32_t(best)];
            if (fact.covers(set) && fact.answers(set, asked)) return &fact;
            tried = best + 1;
        }
    }

    void put(const Fact<W>& fact, Seat& seat, Meter& meter) {
        while (seat.next_ == seat.end_ || full_.load(std::memory_order_relaxed))
            reserve(seat, meter);
        facts()[seat.next_] = fact;
        file(seat.next_++, seat.pending_);
    }

private:
    // An entry, from its top bit down: the fact's worth; a tag from the key's hash; the size of
    // the zone; whether the fact leaves the winner open; and its place in the list.
    using Slot = std::atomic<std::uint64_t>;
    static constexpr int worth_shift = 58, tag_shift = 38, zone_shift = 33, ways = 8;
    static constexpr std::uint64_t worth_bits = ~0ull << worth_shift,
                                   tag_bits = ~0ull << tag_shift & ~worth_bits,
                                   zone_bits = 31ull << zone_shift, loose_bit = 1ull << 32;

    static std::uint64_t hash_of(const Set& set, Style style) {
        return set.hash() + std::uint64_t(style) * 0x9E3779B97F4A7C15u;
    }
    static std::uint64_t tag_of(std::uint64_t hash) {
        return (hash >> 8 | 1) << tag_shift & tag_bits;
    }

    Fact<W>* facts() const { return facts_.as<Fact<W>>(); }
    Slot* bucket(std::uint64_t hash) const {
        return index_.as<Slot>() + ways * std::size_t(__uint128_t(hash) * buckets_ >> 64);
    }

    void file(std::size_t place, std::vector<Pending>& pending) {
        const Fact<W>& fact = facts()[place];
        const std::uint64_t zone =
            std::min(fact.zone.size() + (fact.only() ? 0 : tuning::some_penalty), 31);
        const bool loose = !fact.only() || !fact.winners.single();
        auto under = [&](const Set& key, std::uint64_t worth) {
            const std::uint64_t hash = hash_of(key, Style(fact.style));
            __builtin_prefetch(bucket(hash), 1);
            pending.push_back({bucket(hash), worth << worth_shift | tag_of(hash) |
                                                 zone << zone_shift | (loose ? loose_bit : 0) |
                                                 place});
        };
        under(fact.set, fact.worth + 1);
        if (const Set spare = fact.set - fact.zone; spare.size() <= tuning::most_extra_keys)
            for (int x : spare) under(fact.set.without(x), fact.worth);
    }

    // A key needs only its best fact that names the winner. Otherwise the least worth makes way.
    static void flush(std::vector<Pending>& pending) {
        for (const auto& [slots, entry] : pending) {
            std::uint64_t least = UINT64_MAX;
            for (int i = 0; i < ways; ++i) {
                const std::uint64_t old = slots[i].load(std::memory_order_relaxed);
                const bool same = !((old ^ entry) & tag_bits) & !((old | entry) & loose_bit);
                least = std::min(least, (same ? 0 : (old & worth_bits) + ways) + i);
            }
            Slot& slot = slots[least % ways];
            if (least >= ways ||
                (entry & zone_bits) <= (slot.load(std::memory_order_relaxed) & zone_bits))
                slot.store(entry, std::memory_order_release);
        }
        pending.clear();
    }

    // Gives the seat a new stretch. If none is left, the last thread to get here makes room.
    void reserve(Seat& seat, Meter& meter) {
        flush(seat.pending_);
        std::unique_lock lock(mutex_);
        if (used_ == capacity_) full_ = true;
        if (full_) {
            seat.next_ = seat.end_ = 0;
            ++waiting_;
            const std::size_t turn = rearranged_;
            changed_.wait(lock, [&] { return rearranged_ != turn || waiting_ == seated_; });
            if (rearranged_ != turn) return;
            waiting_ = 0;
            ++rearranged_;
            full_ = false;
            changed_.notify_all();
            make_room(meter);
        }
        seat.next_ = used_;
        seat.end_ = used_ =
            std::min(capacity_, used_ + std::clamp<std::size_t>(capacity_ / 64, 1, 256));
    }

    void make_room(Meter& meter) {
        try {
            // Only the last size depends on the limit, so a small search's work does not.
            std::size_t larger = capacity_ * tuning::table_growth;
            if (larger * tuning::table_growth > most_) larger = most_;
            if (larger > capacity_) resize(larger);
        } catch (const std::bad_alloc&) {
            most_ = capacity_;
        }
        if (used_ == capacity_) meter[Event::forgotten] += forget_half();
        clear_index();
        std::vector<Pending> pending;
        for (std::size_t place = 0; place < used_; ++place) {
            if (place % 4096 == 4095) meter.control().check();  // what is not filed is forgotten
            if (facts()[place].worth) file(place, pending);
            if (place % 16 == 15) flush(pending);
        }
        flush(pending);
    }

    void resize(std::size_t capacity) {
        Pages larger(capacity * sizeof(Fact<W>));
        std::copy_n(facts(), used_, larger.as<Fact<W>>());
        facts_ = std::move(larger);
        capacity_ = capacity;
    }

    // If there is no memory for a larger index, the old one has to do.
    void clear_index() {
        const std::size_t wanted = capacity_ * tuning::slots_per_fact / ways;
        try {
            if (wanted > buckets_) {
                index_ = Pages(wanted * ways * sizeof(Slot));
                buckets_ = wanted;
                return;
            }
        } catch (const std::bad_alloc&) {
            if (!buckets_) throw;
        }
        std::memset(index_.as<char>(), 0, index_.bytes());
    }

    // Keeps a quarter for being the dearest, and a quarter for being the latest: old facts that
    // were dear would otherwise fill the table long after the search had moved on.
    std::size_t forget_half() {
        const std::size_t old = used_ - used_ / 4;
        std::array<std::size_t, Fact<W>::most_worth + 1> count{};
        for (std::size_t place = 0; place < old; ++place) ++count[facts()[place].worth];
        std::size_t least = count.size(), kept = 0;
        while (least > 1 && kept + count[least - 1] <= used_ / 4) kept += count[--least];
        kept = 0;
        for (std::size_t place = 0; place < used_; ++place)
            if (place >= old || facts()[place].worth >= least) facts()[kept++] = facts()[place];
        return std::exchange(used_, kept) - kept;
    }

    Pages facts_, index_;
    std::size_t least_, most_, capacity_ = 0, buckets_ = 0;
    std::atomic<bool> full_{false};

    alignas(64) std::mutex mutex_;  // guards what follows
    std::condition_variable changed_;
    std::size_t used_ = 0, rearranged_ = 0;
    int seated_ = 0, waiting_ = 0;
};

}  // namespace stablevote
