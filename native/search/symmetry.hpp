// Also-rans that look alike to everyone who can win.
//
// Let P hold the winners of every set between a core and S. Call x an also-ran if it is outside
// both, and every p in P has w(p, x) >= 0 and above all margins from P to the core. While an
// also-ran is present its own pair is critical, so no core member is removed and no defeat test is
// made: the recursion stays in the range and reads only the margins from P. Hence, by induction:
//  - also-rans with the same margins from P are twins, and it does not matter which is removed;
//  - one whom all of P beat equally is neutral: it favours nobody, and changes no winner.
#pragma once

#include "graph/graph.hpp"

namespace stablevote {

template <int W>
struct Symmetry {
    Bitset<W> neutral;
    Bitset<W> twins;  // all but the first of each kind
};

template <int W>
Symmetry<W> find_symmetry(const Graph<W>& w, const Bitset<W>& possible, const Bitset<W>& core,
                          const Bitset<W>& set) {
    const Members judges = possible.members();
    const Members also_rans =
        w.outweighing(possible, w.largest(possible, core), set - core - possible).members();
    auto before = [&](int x, int y) {
        ++w.meter.work;
        for (int p : judges)
            if (w(p, x) != w(p, y)) return w(p, x) < w(p, y);
        return false;
    };

    Symmetry<W> found;
    Members others;
    for (int x : also_rans) {
        if (std::all_of(judges.begin(), judges.end(),
                        [&](int p) { return w(p, x) == w(judges[0], x); }))
            found.neutral.add(x);
        else
            others.push_back(x);
    }
    std::stable_sort(others.begin(), others.end(), before);
    for (std::size_t i = 1; i < others.size(); ++i)
        if (!before(others[i - 1], others[i])) found.twins.add(others[i]);
    return found;
}

}  // namespace stablevote
