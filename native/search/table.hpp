// A hash table that grows up to a memory limit and then forgets its cheapest entries.
#pragma once

#include <bit>

#include "run/meter.hpp"
#include "run/pages.hpp"

namespace stablevote {

template <class Key, class Value>
class Table {
public:
    Table(std::size_t limit, Meter& meter)
        : limit_(limit), meter_(meter), pages_(smallest * sizeof(Slot)) {}

    // Valid until the next put().
    const Value* find(const Key& key) const {
        const Slot* slot = window(pages_, key);
        for (const Slot* end = slot + reach; slot != end && slot->worth; ++slot)
            if (slot->key == key) return &slot->value;
        return nullptr;
    }

    // `work` is what the entry cost. Forgetting is always safe: it is simply worked out again.
    void put(const Key& key, const Value& value, Work work) {
        if (used_ * 2 > slots(pages_)) grow();
        const int before = place(pages_, {key, value, std::uint8_t(std::bit_width(work) + 1)});
        used_ += before == 0;
        meter_.count.evictions += before > 0 && full_;
    }

    std::size_t bytes() const { return pages_.bytes(); }

private:
    struct Slot {
        Key key;
        Value value;
        std::uint8_t worth;  // 0 in an empty slot
    };
    static constexpr std::size_t reach = 8, smallest = 64;

    static std::size_t slots(const Pages& pages) { return pages.bytes() / sizeof(Slot); }

    static Slot* window(const Pages& pages, const Key& key) {
        return pages.as<Slot>() +
               std::size_t(__uint128_t(key.hash()) * (slots(pages) - reach) >> 64);
    }

    // The worth of the entry that made way: 0 for none, -1 if the key was there already.
    static int place(const Pages& pages, Slot entry) {
        Slot *slot = window(pages, entry.key), *cheapest = slot;
        for (const Slot* end = slot + reach; slot != end && cheapest->worth; ++slot) {
            if (slot->worth && slot->key == entry.key) {
                entry.worth = std::max(entry.worth, slot->worth);
                *slot = entry;
                return -1;
            }
            if (slot->worth < cheapest->worth) cheapest = slot;
        }
        return std::exchange(*cheapest, entry).worth;
    }

    // The old table lives until the new one is filled, so both must fit the limit.
    void grow() {
        if (full_) return;
        const std::size_t room = limit_ - std::min(limit_, bytes());
        const std::size_t wanted = bytes() * 8 > room ? room : bytes() * 2;
        full_ = wanted <= bytes();
        if (full_) return;
        try {
            Pages larger(wanted);
            for (std::size_t i = 0; i < slots(pages_); ++i) {
                if (i % 4096 == 4095) meter_.control->check();
                if (const Slot& slot = pages_.as<Slot>()[i]; slot.worth) place(larger, slot);
            }
            pages_ = std::move(larger);
        } catch (const std::bad_alloc&) {
            full_ = true;
        }
    }

    std::size_t limit_, used_ = 0;
    Meter& meter_;
    bool full_ = false;
    Pages pages_;
};

}  // namespace stablevote
