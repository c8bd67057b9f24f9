// The range bound: who can win any set between a core and a larger set.
//
// Start from P, the winners of the core, and take a smallest set S of the range with a winner q
// outside P. Removing a non-core member of S leaves winners in P only, so q's deciding pair is
// (q, k) with k in the core. Call that a threat, and m its margin. No critical pair of S is above
// m. If every threat contradicts that, P holds all winners; otherwise q joins P, and we go on.
#pragma once

#include "graph/viability.hpp"
#include "search/table.hpp"

namespace stablevote {

// `Exact` gives the true winners of a set.
template <int W, class Exact>
class RangeBound {
public:
    using Set = Bitset<W>;

    RangeBound(const Graph<W>& graph, Viability<W>& viable, Exact& exact, std::size_t memory)
        : w_(graph), meter_(graph.meter), viable_(viable), exact_(exact), table_(memory, meter_) {}

    // Holds the winners of every set that holds `core` and lies in `all`. If that includes one of
    // `enough`, it may return early, with a part of the answer that includes one too.
    Set possible(const Set& core, const Set& all, const Set& enough) {
        if (core.empty()) return all;
        if (core == all) return exact_.winners(core);
        meter_.tick();
        const Bound* known = table_.find({core, all});
        Bound bound = known ? *known : Bound{exact_.winners(core), false};
        if (bound.complete || bound.found.meets(enough)) return bound.found;

        const Work before = meter_.work;
        const Set open = viable_.among(all - bound.found, core, all);
        while (!bound.complete && !bound.found.meets(enough)) {
            bound.complete = true;
            for (const Set& part : {open & enough, open - enough})
                for (int q : part - bound.found) {
                    if (bound.found.meets(enough) || !threatens(q, bound.found, core, all))
                        continue;
                    bound.found.add(q);
                    bound.complete = false;
                }
        }
        table_.put({core, all}, bound, meter_.work - before);
        return bound.found;
    }

    std::size_t bytes() const { return table_.bytes(); }

private:
    struct Range {
        Set core, all;
        bool operator==(const Range&) const = default;
        std::uint64_t hash() const { return all.hash(core.hash()); }
    };
    struct Bound {
        Set found;
        bool complete;
    };

    // Threats go by falling margin: whatever outweighs one also outweighs the rest.
    bool threatens(int q, const Set& known, const Set& core, const Set& all) {
        Set left = core.without(q);
        for (auto pair = w_.opponents(q).begin(); !left.empty(); ++pair) {
            const int k = *pair;
            if (!left.has(k)) continue;
            left.remove(k);
            const Margin m = w_(q, k);
            // S cannot hold a non-core candidate whose removal would outweigh the threat.
            const Set room = all - w_.outweighing(known, m, all - core);
            if (room == core || !room.has(q) || !viable_(q, core, room)) {
                ++meter_.count.narrowed_threats;
                return false;
            }
            if (!viable_.after(k, q, core.without(k), room.without(k))) continue;
            if (outweighed(m, core, k, room)) {
                ++meter_.count.outweighed_threats;
                return false;
            }
            if (possible(core.without(k), room.without(k), Set::of(q)).has(q)) return true;
        }
        return false;
    }

    // Whether some core member other than k gives a critical pair above m throughout the range.
    bool outweighed(Margin m, const Set& core, int k, const Set& all) {
        for (int x : core.without(k)) {
            const Set smaller = core.without(x), rest = all.without(x);
            const Set strong = w_.beaten_by(x, w_.sure_above(m), rest);
            // The core alone is in the range, so one of `strong` has to win it.
            if (viable_.among(smaller & strong, smaller, rest).empty()) continue;
            if (!possible(smaller, rest, rest - strong).meets(rest - strong)) return true;
        }
        return false;
    }

    const Graph<W>& w_;
    Meter& meter_;
    Viability<W>& viable_;
    Exact& exact_;
    Table<Range, Bound> table_;
};

}  // namespace stablevote
