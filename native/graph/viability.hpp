// The polynomial tests that every winner passes.
//
// Under SV a winner is undefeated. Under SSV a winner may be defeated by b, but must be among
// b's survivors. Both tests get harder with more opponents and easier with more paths, so they
// can be made for a whole range of sets: opponents come from its core, and paths from all of it.
#pragma once

#include <array>

#include "graph/graph.hpp"
#include "graph/structure.hpp"

namespace stablevote {

template <int W>
class Viability {
public:
    using Set = Bitset<W>;

    explicit Viability(const Graph<W>& graph)
        : w_(graph),
          everyone_(Set::of(everyone(graph.n))),
          fatal_(graph.n),
          recent_(graph.n),
          by_removal_(std::min<std::size_t>(std::bit_ceil<std::size_t>(graph.n * graph.n),
                                            W <= 4 ? 4096 : 512)),
          survivors_(graph.rule == Rule::ssv ? graph.n : 0) {
        if (w_.rule == Rule::ssv) {
            // The leaders rule out most of a large field at once.
            for (int b : leaders()) rule_out_everywhere(b);
            return;
        }
        // A defeat persists in every subset that holds both.
        const std::vector<bool> defeated = defeats(w_.margins(), *w_.meter.control);
        for (int a = 0; a < w_.n; ++a)
            for (int b = 0; b < w_.n; ++b)
                fatal_[a].word[b / 64] |= std::uint64_t(defeated[std::size_t(a) * w_.n + b])
                                          << b % 64;
    }

    // False only if a wins no set that holds `core` and lies in `all`.
    bool operator()(int a, const Set& core, const Set& all) {
        return !ruled_out(a, core, all) && test(a, core, all);
    }

    // The same, just after `removed` left. The same removal tends to fail for the same reason.
    bool after(int removed, int a, const Set& core, const Set& all) {
        ++w_.meter.work;
        Proof& usual = by_removal_[(a * w_.n + removed) & (by_removal_.size() - 1)];
        if ((usual.loser == a && usual.applies(core, all)) || fatal_[a].meets(core)) return false;
        if (test(a, core, all)) return true;
        usual = recent_[a].front();
        return false;
    }

    Set among(const Set& candidates, const Set& core, const Set& all) {
        Set open, found;
        for (int a : candidates)
            open.word[a / 64] |= std::uint64_t(!ruled_out(a, core, all)) << a % 64;
        for (int a : open)
            if (test(a, core, all)) found.add(a);
        return found;
    }

private:
    // A past failure: `loser` wins no set that holds `by` and none of `absent`.
    struct Proof {
        int loser = 0, by = 0;
        Set absent = Set::of(0);  // so a blank proof applies to no set
        bool applies(const Set& core, const Set& all) const {
            return int(core.has(by)) & !absent.meets(all);
        }
    };
    struct Survivors {
        Set among, found;
        bool tried_everyone = false;
    };

    // Without branches, which would mispredict.
    bool ruled_out(int a, const Set& core, const Set& all) const {
        ++w_.meter.work;
        bool out = fatal_[a].meets(core);
        for (const Proof& proof : recent_[a]) out |= proof.applies(core, all);
        return out;
    }

    bool fails(int a, int by, const Set& absent) {
        if (absent.empty()) fatal_[a].add(by);
        auto& proofs = recent_[a];
        std::copy_backward(proofs.begin(), proofs.end() - 1, proofs.end());
        proofs.front() = {a, by, absent};
        return false;
    }

    // Takes a's losses from the largest down, so whoever was reached stays reached.
    bool test(int a, const Set& core, const Set& all) {
        w_.meter.poll();
        Set reached = Set::of(a), open = w_.beaten_by(a, 1, core);
        for (auto loss = w_.opponents(a).rbegin(); !open.empty(); ++loss) {
            const int b = *loss;
            if (!open.has(b)) continue;
            const Margin least = w_(b, a);
            const Set before = w_.beaten_by(b, least, everyone_);
            Set beyond = before;  // one of these would be needed for a path
            if (before.meets(all) && !reached.meets(before)) {
                beyond = {};
                for (Set pending = reached; !pending.empty() && !reached.meets(before);) {
                    const int x = pending.first();
                    const Set next = w_.beats(x, least);
                    pending = pending.without(x) | ((next & all) - reached);
                    reached |= next & all;
                    beyond |= next;
                }
            }
            if (reached.meets(before))
                reached.add(b);
            else if (w_.rule == Rule::sv)
                return fails(a, b, beyond - all);
            else if (!survives(a, b, all))
                return false;
            open = open.without(b) - reached;
        }
        return true;
    }

    bool survives(int a, int b, const Set& all) {
        // Finding all survivors is quick if few beat b. Otherwise try a alone first.
        const bool strong = 8 * w_.beaten_by(b, 0, everyone_).size() < w_.n;
        if (fatal_[a].has(b) || (!strong && !walks_on(a, b, everyone_.without(a))))
            return fails(a, b, {});
        rule_out_everywhere(b);
        if (fatal_[a].has(b)) return fails(a, b, {});
        // Survivors in a larger set include those in this one.
        Survivors& known = survivors_[b];
        if (known.among != all && (!(all - known.among).empty() || known.found.has(a)))
            known = {all, survivors(b, all), true};
        return known.found.has(a) || fails(a, b, everyone_ - known.among);
    }

    void rule_out_everywhere(int b) {
        if (survivors_[b].tried_everyone) return;
        for (int a : everyone_ - survivors(b, everyone_)) fatal_[a].add(b);
        survivors_[b].tried_everyone = true;
    }

    // The few whose largest loss is smallest.
    Members leaders() const {
        std::vector<Margin> worst(w_.n);
        for (int a = 0; a < w_.n; ++a)
            worst[a] = *std::min_element(w_.margins().row(a), w_.margins().row(a) + w_.n);
        Members all = everyone(w_.n);
        std::stable_sort(all.begin(), all.end(), [&](int a, int b) { return worst[a] > worst[b]; });
        all.resize(std::min(w_.n, 4));
        return all;
    }

    // Everyone who can win, under SSV, a subset of `all` that holds b. Take a smallest such set T
    // with a winner a not yet found, who loses to b by t. Only (a, b) can decide T, so each x in T
    // beats the winners of T - x by t or more, and these were found unless x is b. So a walk from
    // a through those found, on margins of t or more, ends at b or loops.
    Set survivors(int b, const Set& all) {
        Set found = w_.beaten_by(b, 0, all), open;
        for (int a : all - found)
            if (!fatal_[a].has(b)) open.add(a);
        for (bool grew = true; grew;) {
            grew = false;
            for (int a : open - found)
                if (walks_on(a, b, found)) found.add(a), grew = true;
        }
        w_.meter.count.non_survivors += (open - found).size();
        return found;
    }

    bool walks_on(int a, int b, Set fresh) {
        w_.meter.poll();
        const Margin least = w_(b, a);
        Set goals = Set::of(b);  // and the walk so far
        path_.assign(1, a);
        while (!path_.empty()) {
            const Set next = w_.beats(path_.back(), least);
            if (next.meets(goals)) return true;
            if (next.meets(fresh)) {
                const int x = (next & fresh).first();
                path_.push_back(x);
                goals.add(x);
                fresh.remove(x);
            } else {
                goals.remove(path_.back());
                path_.pop_back();
            }
        }
        return false;
    }

    const Graph<W>& w_;
    const Set everyone_;
    std::vector<Set> fatal_;  // [a]: a wins no set that holds one of these
    std::vector<std::array<Proof, W <= 4 ? 3 : 1>> recent_;
    std::vector<Proof> by_removal_;
    std::vector<Survivors> survivors_;
    std::vector<int> path_;
};

}  // namespace stablevote
