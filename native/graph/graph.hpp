// One thread's view of the field: its margins as rows and as sets, worked out when first read.
#pragma once

#include "graph/bitset.hpp"
#include "graph/field.hpp"
#include "run/invariant.hpp"
#include "run/meter.hpp"
#include "run/pages.hpp"

namespace stablevote {

template <int W>
class Graph {
public:
    using Set = Bitset<W>;

    Graph(const Field& field, std::size_t cache_bytes, Meter& meter)
        : rule(field.rule),
          n(field.size()),
          top(field.ranks.top),
          all(Set::of(everyone(n))),
          meter(meter),
          margins(field.ranks.margins),
          opponents_(n),
          bridges_(has_bridges ? n : 0) {
        const std::size_t wanted = std::bit_ceil(std::size_t(2 * top + 3) * n);
        const std::size_t room = std::max<std::size_t>(cache_bytes / sizeof(Cached), 16);
        last_slot_ = std::min(wanted, std::bit_floor(room)) - 1;
        cache_ = Pages((last_slot_ + 1) * sizeof(Cached));
    }

    // Their table grows with the cube of the field.
    static constexpr bool has_bridges = W <= 4;

    const Rule rule;
    const int n;
    const Margin top;  // the largest margin
    const Set all;
    Meter& meter;
    const Margins& margins;

    Margin operator()(int a, int b) const { return margins(a, b); }
    std::size_t bytes() const { return cache_.bytes(); }

    // Everyone else, from a's largest victory to a's largest loss; the weakest first among equals.
    const std::vector<std::uint16_t>& opponents(int a) const {
        if (opponents_[a].empty()) list_opponents(a);
        return opponents_[a];
    }

    // Those b with w(a, b) >= least, which includes a itself if least <= 0.
    Set beats(int a, Margin least) const {
        INVARIANT(-top <= least && least <= top + 1);
        meter.steps += 1 + W / 8;
        const std::uint64_t tag = std::uint64_t(least + top) * n + a + 1;
        Cached& cached = cache_.as<Cached>()[tag & last_slot_];
        if (cached.tag != tag) [[unlikely]]
            cached = {tag, read_row(a, least)};
        return cached.set;
    }

    // Those b of `among` with w(b, a) >= least.
    Set beaten_by(int a, Margin least, const Set& among) const {
        return among - beats(a, 1 - least);
    }

    // [b]: if b beats a, those through whom a path of two steps cancels that loss.
    const Set* bridges(int a) const {
        if (bridges_[a].empty()) list_bridges(a);
        return bridges_[a].data();
    }

    // The least margin of one of `from` over b.
    Margin least_over(const Set& from, int b) const {
        Margin least = top;
        for (int a : from) least = std::min(least, (*this)(a, b));
        return least;
    }

private:
    struct Cached {
        std::uint64_t tag;
        Set set;
    };

    [[gnu::noinline]] Set read_row(int a, Margin least) const {
        Set set;
        const Margin* row = margins.row(a);
        for (int b = 0; b < n; ++b) set.word[b / 64] |= std::uint64_t(row[b] >= least) << b % 64;
        meter.steps += n / 16;
        return set;
    }

    [[gnu::noinline]] void list_opponents(int a) const {
        auto& list = opponents_[a];
        for (int b = n - 1; b >= 0; --b)
            if (b != a) list.push_back(std::uint16_t(b));
        std::stable_sort(list.begin(), list.end(),
                         [&](int x, int y) { return (*this)(a, x) > (*this)(a, y); });
        meter.steps += n * 4;
    }

    [[gnu::noinline]] void list_bridges(int a) const {
        bridges_[a].resize(n);
        for (int b : beaten_by(a, 1, all))
            bridges_[a][b] = beaten_by(b, (*this)(b, a), read_row(a, (*this)(b, a)));
    }

    mutable std::vector<std::vector<std::uint16_t>> opponents_;
    mutable std::vector<std::vector<Set>> bridges_;
    Pages cache_;
    std::size_t last_slot_;
};

}  // namespace stablevote
