// The tournament as the search reads it: ranked margins, as rows and as sets.
#pragma once

#include "graph/bitset.hpp"
#include "graph/ranks.hpp"
#include "run/meter.hpp"
#include "run/pages.hpp"

namespace stablevote {

template <int W>
class Graph {
public:
    using Set = Bitset<W>;

    Graph(const Margins& margins, Rule rule, std::size_t cache_bytes, Meter& meter)
        : rule(rule),
          n(margins.size()),
          meter(meter),
          ranks_(rank_margins(margins, *meter.control)),
          opponents_(n) {
        const std::size_t wanted = std::bit_ceil(std::size_t(2 * ranks_.top + 2) * n);
        slots_ = std::min(wanted,
                          std::bit_floor(std::max<std::size_t>(cache_bytes / sizeof(Cached), 16)));
        cache_ = Pages(slots_ * sizeof(Cached));
    }

    const Rule rule;
    const int n;
    Meter& meter;

    Margin operator()(int a, int b) const { return ranks_.margins(a, b); }
    const Margins& margins() const { return ranks_.margins; }
    Margin top() const { return ranks_.top; }
    bool distinct() const { return ranks_.distinct; }
    std::size_t bytes() const { return cache_.bytes(); }

    // Everyone else, from a's largest victory to a's largest loss.
    const std::vector<std::uint16_t>& opponents(int a) const {
        auto& list = opponents_[a];
        if (list.empty()) {
            for (int b = 0; b < n; ++b)
                if (b != a) list.push_back(std::uint16_t(b));
            std::stable_sort(list.begin(), list.end(),
                             [&](int x, int y) { return (*this)(a, x) > (*this)(a, y); });
            meter.work += n * 4;
        }
        return list;
    }

    // Those b with w(a, b) >= least, which includes a itself if least <= 0.
    Set beats(int a, Margin least) const {
        ++meter.work;
        const std::uint64_t tag =
            std::uint64_t(std::clamp(least, -top(), top() + 1) + top()) * n + a + 1;
        Cached& cached = cache_.as<Cached>()[tag & (slots_ - 1)];
        if (cached.tag != tag) {
            cached = {tag, {}};
            const Margin* row = ranks_.margins.row(a);
            for (int b = 0; b < n; ++b)
                cached.set.word[b / 64] |= std::uint64_t(row[b] >= least) << b % 64;
            meter.work += n / 8;
        }
        return cached.set;
    }

    // Those b with w(b, a) >= least.
    Set beaten_by(int a, Margin least, const Set& among) const {
        return among - beats(a, 1 - least);
    }

    // Those x whose removal is sure to give a critical pair above m, if it leaves one of `winners`
    // as a winner. Under SV only a pair that is not lost is sure to be critical.
    Set outweighing(const Set& winners, Margin m, Set among) const {
        for (int p : winners) among &= beats(p, sure_above(m)).with(p);
        return among;
    }
    Margin sure_above(Margin m) const { return rule == Rule::sv ? std::max(m + 1, 0) : m + 1; }

    // The largest margin of one of `from` over one of `to`, and at least -1.
    Margin largest(const Set& from, const Set& to) const {
        Margin found = -1;
        for (int a : from)
            for (int b : to& beats(a, found + 1).without(a)) found = std::max(found, (*this)(a, b));
        return found;
    }

    // The smallest subset that holds a and whose members beat all the rest.
    Set dominant_set(int a, const Set& all) const {
        Set found = Set::of(a);
        for (Set pending = found; !pending.empty() && found != all;) {
            const int x = pending.first();
            const Set gained = beaten_by(x, 0, all) - found;
            found |= gained;
            pending = pending.without(x) | gained;
        }
        return found;
    }

private:
    struct Cached {
        std::uint64_t tag;
        Set set;
    };

    Ranks ranks_;
    mutable std::vector<std::vector<std::uint16_t>> opponents_;
    Pages cache_;
    std::size_t slots_;
};

}  // namespace stablevote
