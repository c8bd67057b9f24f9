// Parts of a set that decide it, whatever the margins among the rest.
#pragma once

#include "graph/graph.hpp"

namespace stablevote {

// The smallest part of `set` that holds a, and whose members beat all the rest.
template <int W>
Bitset<W> smith_set_of(const Graph<W>& w, int a, const Bitset<W>& set) {
    auto found = Bitset<W>::of(a);
    for (auto pending = found; !pending.empty() && found != set;) {
        const int x = pending.first();
        const auto gained = w.beaten_by(x, 0, set) - found;
        found |= gained;
        pending = pending.without(x) | gained;
    }
    return found;
}

// If the Smith set's margins are distinct and non-zero, it has the winner of the whole set. With
// ties it need not: a candidate who loses to everyone can break a tie in a subset.
template <int W>
bool has_no_ties(const Graph<W>& w, const Bitset<W>& smith) {
    std::vector<Margin> sizes{0};
    for (int a : smith)
        for (int b : smith)
            if (a < b) sizes.push_back(std::abs(w(a, b)));
    std::sort(sizes.begin(), sizes.end());
    return std::adjacent_find(sizes.begin(), sizes.end()) == sizes.end();
}

// The Smith set, and enough others that its members beat all the rest by at least any margin of
// theirs within this core. Whoever wins with some of the rest present then wins without them too:
// by removing one of the rest, or by a pair that no other in the core exceeds. So the core's
// winners include the set's. Gives `set` if that takes more than `largest` members.
template <int W>
Bitset<W> separated_core(const Graph<W>& w, const Bitset<W>& smith, const Bitset<W>& set,
                         int largest) {
    for (auto core = smith; core.size() <= largest;) {
        Margin inside = 1;
        for (int a : smith)
            for (int b : core) inside = std::max(inside, w(a, b));
        auto rest = set - core;
        for (int a : smith) rest &= w.beats(a, inside);
        if (set - rest == core) return core;
        core = set - rest;
    }
    return set;
}

}  // namespace stablevote
