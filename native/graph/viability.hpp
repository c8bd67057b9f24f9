// The polynomial test that every winner passes.
//
// d *blocks* c in S if d defeats c there and, under SSV, c is not among d's survivors either.
// Then c wins no subset of S that holds d. A member whom nobody blocks is *viable*.
//
// The sets of a search differ little from one to the next, so the reason for each answer is kept,
// and tried first on the next set.
#pragma once

#include <stdexcept>

#include "graph/graph.hpp"
#include "graph/structure.hpp"
#include "graph/survivors.hpp"

namespace stablevote {

template <int W>
class Viability {
public:
    using Set = Bitset<W>;

    // `first`, if given, is another thread's, and saves finding the blocks of the whole field.
    Viability(const Graph<W>& graph, const Viability* first)
        : w_(graph),
          survivors_(graph),
          doomed_(first ? first->doomed_ : std::vector<Set>(graph.n)),
          fatal_(first ? first->fatal_ : std::vector<Set>(graph.n)),
          explored_(first ? first->explored_ : Set()),
          latest_(graph.n),
          clearances_(graph.n),
          by_removal_(std::min(std::bit_ceil<std::size_t>(graph.n * graph.n),
                               std::bit_floor(tuning::block_cache_bytes / sizeof(Block)))),
          by_blocker_(graph.rule == Rule::ssv ? by_removal_.size() : 0) {
        if (first) return;
        if (w_.rule == Rule::ssv) {
            for (int d = 0; d < std::min(w_.n, tuning::first_blockers); ++d) explore(d);
            return;
        }
        const std::vector<bool> defeated = defeats(w_.margins, w_.meter.control());
        for (int c = 0; c < w_.n; ++c)
            for (int d = 0; d < w_.n; ++d)
                if (defeated[std::size_t(c) * w_.n + d]) doom(c, d);
    }

    // Those whom d is known to block in the whole field, and so in every set.
    const Set& doomed_by(int d) const { return doomed_[d]; }

    Set among(const Set& set) {
        Set open = set, found;
        int tried = 0;
        for (int d : set) {
            open -= doomed_[d];
            if (++tried == tuning::first_blockers) break;
        }
        for (int c : open)
            if (viable(c, set)) found.add(c);
        return found;
    }

    bool viable(int c, const Set& set) {
        w_.meter.steps += 1 + W / 8;
        if (fatal_[c].meets(set) | latest_[c].holds(set, set)) return false;
        return clearances_[c].holds(set) || test(c, set);
    }

    // For c, who is viable once z is back. The same removal tends to block for the same reason.
    bool viable_without(int c, int z, const Set& rest) {
        w_.meter.steps += 1 + W / 8;
        if (clearances_[c].holds(rest)) return true;
        Block& usual = usual_block(c, z);
        if (usual.loser == c && usual.holds(rest, rest)) {
            latest_[c] = usual;
            return false;
        }
        if (fatal_[c].meets(rest)) return false;
        if (!latest_[c].holds(rest, rest) && test(c, rest)) return true;
        usual = latest_[c];
        return false;
    }

    // Puts a blocker of c in `zone`, unless it has one: the strongest, who draws fewest threats.
    // z, if given, is the removal that blocked c.
    void add_blocker(int c, const Set& set, Set& zone, int z = -1) {
        const Set inside = zone & set;
        if (fatal_[c].meets(inside) || latest_[c].holds(inside, set)) return;
        if (const Block& usual = usual_block(c, z); usual.loser == c && usual.holds(inside, set))
            return;
        if (find_blocker(c, inside, set)) return;
        Set defeaters = fatal_[c] & set, used;
        scan_losses(c, set - inside, set, used, [&](int d, const Set&) {
            defeaters.add(d);
            return false;
        });
        for (int d : defeaters)
            if (Set missing; w_.rule == Rule::sv || !survives(c, d, set, missing))
                return zone.add(d);
        throw std::logic_error("a blocked candidate has no blocker");
    }

    // Some blocker of c, who has just been found not viable in `set`.
    int blocker(int c, const Set& set) const {
        return fatal_[c].meets(set) ? (fatal_[c] & set).first() : latest_[c].by;
    }

    // Puts in `zone` a path that cancels a's loss to b. False if `set` has none.
    bool add_path(int a, int b, const Set& set, Set& zone) {
        if constexpr (Graph<W>::has_bridges) {
            const Set bridge = w_.bridges(a)[b] & set;
            if (!bridge.empty() && !bridge.meets(zone)) zone.add(bridge.first());
            if (!bridge.empty()) return true;
        }
        return add_path_through(zone & set, a, b, zone) || add_path_through(set, a, b, zone);
    }

private:
    // `by` blocks `loser` in every set that has none of `absent`.
    struct Block {
        int loser = -1, by = 0;
        Set absent = Set::of(0);  // so a blank one holds in no set
        bool holds(const Set& blockers, const Set& set) const {
            return int(blockers.has(by)) & !absent.meets(set);
        }
    };
    // A candidate is viable in every set that has all of `paths` and none of `untested`.
    struct Clearance {
        Set paths = Set::of(0), untested = Set::of(0);
        bool holds(const Set& set) const { return int(paths.within(set)) & !untested.meets(set); }
    };

    // The widest block found for a pair, and the full tests of survivors that the pair has taken.
    struct Widest {
        Block block;
        unsigned tests = 0;
    };

    std::size_t slot_of(int c, int x) const {
        return std::size_t(c * w_.n + x) & (by_removal_.size() - 1);
    }
    Block& usual_block(int c, int z) { return by_removal_[slot_of(c, z)]; }

    void doom(int c, int d) {
        doomed_[d].add(c);
        fatal_[c].add(d);
    }

    bool test(int c, const Set& set) {
        Set paths;
        if (find_blocker(c, set, set, &paths)) return false;
        clearances_[c] = {paths, w_.beaten_by(c, 1, w_.all - set)};
        return true;
    }

    // Leaves the block that it finds in `latest_`.
    bool find_blocker(int c, const Set& among, const Set& set, Set* paths = nullptr) {
        w_.meter.poll();
        Set used;
        const bool found = scan_losses(c, among, set, used, [&](int d, Set missing) {
            if (w_.rule == Rule::ssv) {
                used = set;
                if (survives(c, d, set, missing)) return false;
            }
            latest_[c] = {c, d, missing};
            return true;
        });
        if (paths) *paths = used;
        return found;
    }

    // Calls `defeat(d, missing)` for each d of `among` who defeats c in `set`, until that returns
    // true. A path to d would need one of `missing`. The paths that were found lie in `used`.
    // Losses go from the largest down, so whoever was reached stays reached.
    template <class Defeat>
    bool scan_losses(int c, const Set& among, const Set& set, Set& used, Defeat defeat) {
        Set reached = Set::of(c), open = w_.beaten_by(c, 1, among);
        if constexpr (Graph<W>::has_bridges) {
            const Set* bridges = w_.bridges(c);
            w_.meter.steps += open.size() / 2;
            for (int d : Set(open))
                if (const Set bridge = bridges[d] & set; !bridge.empty()) {
                    used.add(bridge.first());
                    open.remove(d);
                }
        }
        while (!open.empty()) {
            const int d = largest_loss(c, open);
            const Margin least = w_(d, c);
            const Set before = w_.beaten_by(d, least, w_.all);
            Set beyond = before;
            if (before.meets(set) && !reached.meets(before)) {
                beyond = {};
                for (Set pending = reached; !pending.empty() && !reached.meets(before);) {
                    const int x = pending.first();
                    const Set next = w_.beats(x, least), fresh = (next & set) - reached;
                    if (!fresh.empty()) used.add(x);
                    pending = pending.without(x) | fresh;
                    reached |= fresh;
                    beyond |= next;
                }
            }
            if (reached.meets(before)) {
                used.add((reached & before).first());
                reached.add(d);
            } else if (defeat(d, beyond - set)) {
                return true;
            }
            open = open.without(d) - reached;
        }
        return false;
    }

    int largest_loss(int c, const Set& among) const {
        const Margin* row = w_.margins.row(c);
        std::int64_t least = 0;  // the margin above, the candidate below: no branch to mispredict
        for (int d : among) least = std::min(least, std::int64_t(row[d]) * max_candidates + d);
        return int(least & (max_candidates - 1));
    }

    // Breadth first, for a short path.
    bool add_path_through(const Set& through, int a, int b, Set& zone) {
        const Margin least = w_(b, a);
        Set fresh = through.without(a);
        path_.assign(1, a);
        for (std::size_t i = 0; i < path_.size(); ++i) {
            if (w_(path_[i], b) >= least) {
                for (int x = path_[i]; x != a;) {
                    zone.add(x);
                    x = *std::find_if(path_.begin(), path_.end(),
                                      [&](int earlier) { return w_(earlier, x) >= least; });
                }
                return true;
            }
            for (int x : w_.beats(path_[i], least) & fresh) {
                path_.push_back(x);
                fresh.remove(x);
            }
        }
        return false;
    }

    // Whether c, whom d defeats, is among d's survivors. If not, d blocks c in every set that has
    // none of `missing`, which comes as those who could cancel the defeat.
    bool survives(int c, int d, const Set& set, Set& missing) {
        if (doomed_[d].has(c)) return false;
        auto& [widest, tests] = by_blocker_[slot_of(c, d)];
        if (widest.loser == c && widest.holds(Set::of(d), set)) {
            missing = widest.absent;
            return false;
        }
        if (Set beyond; !survivors_.walks_on(c, d, set - doomed_[d], beyond)) {
            missing |= beyond - set - doomed_[d];
            return false;
        }
        if (!explored_.has(d)) explore(d);
        if (!doomed_[d].has(c) && survivors_.include(c, d, set - doomed_[d])) return true;
        ++w_.meter[Event::non_survivors];
        missing = w_.all - set;
        // Widening takes a test for each who is missing, so it waits until as many were spent, and
        // twice as long each time that it did not end them.
        if (std::has_single_bit(++tests) && tests >= unsigned(missing.size())) {
            missing = w_.all - widened(c, d, set);
            widest = {c, d, missing};
        }
        return false;
    }

    // A set around `set` in which d blocks c, but would not with anyone more. A block holds in
    // every subset, so this one test then serves for all of them.
    Set widened(int c, int d, Set set) {
        ++w_.meter[Event::widened];
        Set used;
        auto is_enough = [](int, const Set&) { return true; };
        for (int x : w_.all - set)
            if (scan_losses(c, Set::of(d), set.with(x), used, is_enough) &&
                !survivors_.include(c, d, set.with(x) - doomed_[d]))
                set.add(x);
        return set;
    }

    void explore(int d) {
        for (int c : w_.all - survivors_.of(d, w_.all)) doom(c, d);
        explored_.add(d);
    }

    const Graph<W>& w_;
    Survivors<W> survivors_;
    std::vector<Set> doomed_, fatal_;  // [d] has c, and [c] has d, if d blocks c in the whole field
    Set explored_;                     // under SSV, the d for whom `doomed_` is complete
    std::vector<Block> latest_;        // [loser]
    std::vector<Clearance> clearances_;
    std::vector<Block> by_removal_;
    std::vector<Widest> by_blocker_;
    std::vector<int> path_;
};

}  // namespace stablevote
