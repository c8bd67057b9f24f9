// The survivors of d in S: everyone who can win, under SSV, a subset of S that holds d.
//
// Take a smallest such subset T with a winner a not yet found, who loses to d by t. Only (a, d)
// can decide T, so each x in T beats the winners of T - x by t or more, and these were found unless
// x is d. So a walk from a through those found, on margins of t or more, ends at d or loops.
#pragma once

#include "graph/graph.hpp"

namespace stablevote {

template <int W>
class Survivors {
public:
    using Set = Bitset<W>;

    explicit Survivors(const Graph<W>& graph) : w_(graph) {}

    // All of them; or, as soon as `wanted` is among them, a part.
    Set of(int d, const Set& set, int wanted = -1) {
        Set found = w_.beaten_by(d, 0, set), beyond;
        for (bool grew = true; grew;) {
            if (wanted >= 0 && walks_on(wanted, d, found, beyond)) return found.with(wanted);
            grew = false;
            for (int a : set - found)
                if (walks_on(a, d, found, beyond)) {
                    found.add(a);
                    grew = true;
                }
        }
        return found;
    }

    bool include(int c, int d, const Set& set) { return of(d, set, c).has(c); }

    // Whether a has such a walk through `fresh`. `beyond` gains all to whom it could have gone.
    bool walks_on(int a, int d, Set fresh, Set& beyond) {
        w_.meter.poll();
        const Margin least = w_(d, a);
        Set goals = Set::of(d);  // and the walk so far
        walk_.clear();
        walk_.push_back(a);
        while (!walk_.empty()) {
            const Set next = w_.beats(walk_.back(), least);
            if (next.meets(goals)) return true;
            beyond |= next;
            if (next.meets(fresh)) {
                const int x = (next & fresh).first();
                walk_.push_back(x);
                goals.add(x);
                fresh.remove(x);
            } else {
                goals.remove(walk_.back());
                walk_.pop_back();
            }
        }
        return false;
    }

private:
    const Graph<W>& w_;
    std::vector<int> walk_;
};

}  // namespace stablevote
