// Works out one set S: does one of those *asked* win it?
//
// The asked are one side, and the rest the other. A *guard* shows that one side has a critical
// pair of some level in every set of a range. A *threat* is another candidate's pair that could
// match it. Each threat is either refuted, which may add to the zone and so bring new threats, or
// becomes the guard. When none is left, the guard's side wins. docs/algorithms.md has the proofs.
#pragma once

#include <optional>

#include "graph/viability.hpp"
#include "search/fact.hpp"

namespace stablevote {

// What the nodes under way keep, one after another, so that none needs memory of its own.
template <int W>
struct Stacks {
    struct Child {
        int removed;
        bool cited;  // it refutes a threat to the present guard
        Fact<W> fact;
    };
    struct Threat {
        int removed;
        Bitset<W> rivals;
    };
    std::vector<Child> children;
    std::vector<Threat> open, blocked;  // threats that need a child, and those that need a blocker
};

template <int W, class Search>
class Node {
public:
    using Set = Bitset<W>;

    Node(Search& search, const Set& set, const Set& asked, const Set& viable)
        : search_(search),
          w_(search.graph()),
          viability_(search.viability()),
          stacks_(search.stacks()),
          set_(set),
          asked_(asked & set),
          viable_(viable),
          first_child_(stacks_.children.size()),
          first_open_(stacks_.open.size()),
          first_blocked_(stacks_.blocked.size()) {}

    ~Node() {
        stacks_.children.resize(first_child_);
        clear_threats();
    }

    // Empty if it is not done when the meter reaches `patience`.
    std::optional<Fact<W>> solve(int guess, Work patience) {
        leader_ = tuning::KEEP && guess >= 0 && viable_.has(guess) ? guess : viable_.first();
        const bool one_sided = !viable_.meets(asked_) || viable_.within(asked_);
        if (viable_.single() || !viable_.meets(asked_) || (one_sided && search_.lazy())) return leaf();
        try_bulk();
        for (patience_ = patience; w_.meter.steps < patience_;) {
            if (guard_.level == no_level)
                find_guard();
            else if (auto fact = defend())
                return fact;
        }
        return std::nullopt;
    }

private:
    static constexpr Margin no_level = std::numeric_limits<Margin>::min() / 2;

    struct Guard {
        Margin level = no_level;
        Fact<W> fact;    // about S less the pivot, or less the bulk
        int pivot = -1;  // the one whose removal gives the critical pair; or else
        Set bulk;        // those of whom any will do
        Set zone;
        Set allies;           // others of its side with a pair at its level
        bool matched = false;  // the other side has one too
    };

    // The state of one attempt to refute all threats.
    struct Defence {
        Claim claim;
        Margin least;  // of a threat
        Set winners, zone;
        Set rivals{}, targets{};  // the viable among the rest, and whom they beat by enough
        Set scanned{};          // the part of the zone whose threats are listed
        Set settled{};          // those known to have a blocker in the zone
    };

    Set side_of(int a) const { return asked_.has(a) ? asked_ : set_ - asked_; }
    bool one_sided(const Set& who) const { return who.within(asked_) || !who.meets(asked_); }
    bool guard_is_asked() const { return guard_.fact.winners.meets(asked_); }
    auto children() { return std::span(stacks_.children).subspan(first_child_); }

    Fact<W> leaf() {
        Fact<W> fact{set_, Set::of(leader_), viable_, std::uint16_t(leader_)};
        fact.symmetric = search_.twins().keep_symmetry(set_, viable_, fact.zone);
        for (int c : set_ - viable_ - viability_.doomed_by(leader_))
            viability_.add_blocker(c, set_, fact.zone);
        ++w_.meter[Event::leaves];
        search_.log(fact, Inference::leaf, -1, {});
        return fact;
    }

    // Finding a guard.

    // Tries the pairs of the leader, and of whoever wins instead, from the largest down.
    void find_guard() {
        leaders_.add(leader_);
        int owner = -1, pivot = -1;
        for (int a : leaders_)
            if (const int b = next_pair(a, owner < 0 ? -w_.top : w_(owner, pivot) + 1); b >= 0) {
                owner = a;
                pivot = b;
            }
        if (owner < 0) {
            INVARIANT(!viable_.within(leaders_));  // every set has a winner
            leader_ = (viable_ - leaders_).first();
        } else if (!try_pair(owner, pivot)) {
            if (const int next = stacks_.children.back().fact.leader; viable_.has(next)) leader_ = next;
        }
    }

    // a's largest pair, of at least `least`, that may still be critical; or -1.
    int next_pair(int a, Margin least) {
        const Margin* row = w_.margins.row(a);
        for (int b : w_.opponents(a)) {
            if (row[b] < least) break;
            if (set_.has(b) && may_be_critical(a, b)) return b;
        }
        return -1;
    }

    bool may_be_critical(int a, int b) {
        if (opened_.has(b))
            for (const auto& child : children())
                if (child.removed == b && child.fact.only() && !child.fact.winners.has(a)) return false;
        return viability_.viable_without(a, b, set_.without(b));
    }

    // Tries (a, b), or a pair that is as good. True if the guard changed.
    bool try_pair(int a, int b) {
        b = best_pivot(a, b);
        const Set contenders = w_.beaten_by(b, w_(a, b), side_of(a) & viable_).without(b);
        const bool changed = open_child(b, contenders, a);
        search_.failures(a).assign(b, !stacks_.children.back().fact.winners.has(a));
        return changed;
    }

    int best_pivot(int a, int b) {
        const Margin level = w_(a, b);
        // Of equal pairs, remove the one whom most rivals beat as well: one child refutes them all.
        const Set equals = ((w_.beats(a, level) & set_) - w_.beats(a, level + 1)).without(a);
        int most = w_.beaten_by(b, level, viable_).size();
        for (int x : equals.without(b)) {
            const int count = w_.beaten_by(x, level, viable_).size();
            if ((count > most || (count == most && x > b)) && may_be_critical(a, x)) {
                most = count;
                b = x;
            }
        }
        // Any pair above all the rivals' will do, so avoid one that failed last time.
        if (!tuning::HIST || !search_.failures(a).has(b)) return b;
        const Margin* row = w_.margins.row(a);
        for (int x : w_.opponents(a)) {
            if (row[x] >= level || !set_.has(x) || !may_be_critical(a, x)) continue;
            if (search_.failures(a).has(x) || row[x] <= guard_.level) break;
            for (int c : viable_.without(a))
                if (next_pair(c, row[x]) >= 0) return b;
            return x;
        }
        return b;
    }

    // Asks whether one of `contenders` wins without b. Whoever does has a critical pair, which
    // becomes the guard if it is better. True if it does.
    bool open_child(int b, const Set& contenders, int guess) {
        const Set rest = set_.without(b);
        Fact<W> fact = search_.ask(rest, contenders, guess);
        fact.winners &= rest;
        stacks_.children.push_back({b, false, fact});
        opened_.add(b);

        const Margin level = w_.least_over(fact.winners, b);
        if (level < guard_.level || !one_sided(fact.winners)) return false;
        const bool is_asked = fact.winners.meets(asked_), equal = level == guard_.level;
        if (equal && is_asked == guard_is_asked()) {
            guard_.allies |= fact.winners;
            return false;
        }
        if (equal && !is_asked) {  // at a tie the asked win too
            guard_.matched = true;
            return false;
        }
        Set zone = fact.zone.with(b);
        // Under SV, b may defeat a winner of S - b, and nobody else can.
        if (level < 0 && w_.rule == Rule::sv)
            for (int a : fact.winners)
                if (w_(a, b) < 0 && !viability_.add_path(a, b, set_, zone)) return false;
        guard_ = {level, fact, b, {}, zone, {}, equal};
        leader_ = fact.winners.has(fact.leader) ? fact.leader : fact.winners.first();
        return true;
    }

    // Where the leader's largest victory is shared by many, removes them all at once.
    void try_bulk() {
        const int b = next_pair(leader_, 0);
        if (b >= 0) take_bulk((w_.beats(leader_, w_(leader_, b)) & set_).without(leader_), w_(leader_, b), {});
    }

    // Makes as much of `bulk` the guard as will serve. Failing that there is no guard.
    void take_bulk(Set bulk, Margin level, Set zone) {
        const Set allies = guard_.allies;
        guard_ = {};
        while (bulk.size() >= search_.thresholds().least_bulk) {
            const Set rest = set_ - bulk;
            if (!viability_.viable(leader_, rest)) {
                Set needed = rest;
                const int blocker = viability_.blocker(leader_, rest);
                if (!viability_.add_path(leader_, blocker, set_, needed) || needed == rest) return;
                bulk -= needed;
                continue;
            }
            Fact<W> fact = search_.ask(rest, beating(bulk, level, side_of(leader_) & viable_), leader_);
            if (fact.winners.meets(bulk)) {  // it speaks of a larger set: restate it for this one
                fact.set = rest;
                fact.winners &= rest;
                search_.log(fact, Inference::grow, -1, {fact.step});
            }
            fact.winners &= rest;
            if (beating(bulk, level, fact.winners) == fact.winners && one_sided(fact.winners) &&
                fact.winners.within(viable_) && (fact.only() || fact.winners.meets(asked_))) {
                guard_ = {level, fact, -1, bulk, zone | fact.zone, allies & side_of(fact.winners.first())};
                leader_ = fact.winners.first();
                return;
            }
            // Keep those whom the other winner beats as well; or else the weaker half.
            const Set before = bulk;
            for (int a : fact.winners & viable_) bulk &= w_.beats(a, level).without(a);
            if (bulk == before || (tuning::K1 && bulk.size() < search_.thresholds().least_bulk)) {
                bulk = before;
                for (int left = (bulk.size() + 1) / 2; left > 0; --left) bulk.remove(bulk.first());
            }
        }
    }

    // Those of `among` who beat all of `bulk` by at least `level`.
    Set beating(const Set& bulk, Margin level, Set among) const {
        for (int a : among)
            if (!bulk.within(w_.beats(a, level).without(a))) among.remove(a);
        return among;
    }

    // Refuting threats.

    // Empty if the guard changed, or more became known about its level.
    std::optional<Fact<W>> defend() {
        Defence defence = begin_defence();
        // Outside the zone, only a claim that some win has threats.
        bool outside_listed = defence.claim == Claim::only || guard_.level == w_.top;
        while (w_.meter.steps < patience_) {
            if (defence.zone.meets(guard_.bulk)) {
                take_bulk(guard_.bulk - defence.zone, guard_.level, defence.zone);
                break;
            }
            if (!defence.zone.within(defence.scanned)) {
                const Set fresh = defence.zone - defence.scanned;
                defence.scanned = defence.zone;
                for (int z : fresh & defence.targets)
                    list_threats(z, w_.beaten_by(z, defence.least, defence.rivals), defence);
            } else if (stacks_.open.size() > first_open_) {
                if (!refute_next(defence)) break;
            } else if (!outside_listed) {
                list_threats_outside(defence);
                outside_listed = true;
            } else if (add_blockers(defence)) {
                return conclude(defence);
            }
        }
        return std::nullopt;
    }

    Defence begin_defence() {
        clear_threats();
        for (auto& child : children()) child.cited = false;
        const bool tie = guard_is_asked() && (guard_.matched || (guard_.pivot < 0 && !guard_.fact.only()) || is_crowded_tie());
        Defence defence{tie ? Claim::some : Claim::only, guard_.level + tie, guard_.fact.winners, guard_.zone};
        // A lazy search does not tell the members of a side apart.
        const Set allies = search_.lazy() ? guard_.allies | (side_of(leader_) & viable_) : guard_.allies;
        if (!tie) defence.winners |= beating(guard_.bulk, guard_.level, allies);
        symmetric_ = search_.twins().keep_symmetry(set_, viable_, defence.zone);
        defence.rivals = viable_ - defence.winners;
        for (int c : defence.rivals) defence.targets |= w_.beats(c, defence.least).without(c);
        return defence;
    }

    // Many rivals may match the guard and none can beat it: look for no sole winner.
    bool is_crowded_tie() const {
        const Set rivals = viable_ - guard_.fact.winners;
        if (rivals.size() < search_.thresholds().least_crowd) return false;
        for (int c : rivals)
            if (w_.beats(c, guard_.level + 1).without(c).meets(set_)) return false;
        return true;
    }

    void clear_threats() {
        stacks_.open.resize(first_open_);
        stacks_.blocked.resize(first_blocked_);
    }

    // Sorts the pairs from `rivals` to z: refuted by a child, refuted by a blocker, or open.
    void list_threats(int z, Set rivals, Defence& defence) {
        rivals.remove(z);
        if (opened_.has(z))
            for (auto& child : children())
                if (child.removed == z && child.fact.only() && !rivals.within(child.fact.winners)) {
                    rivals &= child.fact.winners;
                    defence.zone |= child.fact.zone;
                    child.cited = true;
                }
        const Set rest = set_.without(z);
        for (int c : rivals)
            if (viability_.viable_without(c, z, rest)) {
                search_.prefetch(rest);
                return stacks_.open.push_back({z, rivals});
            }
        if (!rivals.empty()) stacks_.blocked.push_back({z, rivals});
    }

    // Removing z from outside the zone leaves a winner among ours, so a rival must outdo them all.
    void list_threats_outside(Defence& defence) {
        for (int z : set_ - defence.zone) {
            const Margin ours = w_.least_over(defence.winners, z);
            const Margin least = ours < 0 || defence.winners.has(z) ? defence.least : std::max(defence.least, ours + 1);
            if (least > w_.top) continue;
            const Set threats = w_.beaten_by(z, least, set_ - defence.winners).without(z);
            outsiders_ |= threats - viable_;
            list_threats(z, threats & viable_, defence);
        }
    }

    // False if the defence must start again.
    bool refute_next(Defence& defence) {
        const auto threat = take_threat();
        const int z = threat.removed;
        // A better guard may outweigh the threat, and is usually cheaper than refuting it.
        if (viable_.has(leader_) && !leader_spent_.has(leader_)) {
            if (const int b = next_pair(leader_, guard_.level + 1); b >= 0) {
                stacks_.open.push_back(threat);
                return !try_pair(leader_, b);
            }
            if (guard_.pivot >= 0) leader_spent_.add(leader_);
        }
        const Set contenders = threat.rivals.meets(asked_) ? threat.rivals & asked_ : threat.rivals;
        if (open_child(z, contenders, leader_)) return false;
        const Set winners = stacks_.children.back().fact.winners;
        if (!winners.within(contenders)) {
            list_threats(z, threat.rivals, defence);
            return true;
        }
        // They tie with the guard. Allies must beat the bulk too.
        Set bulk = guard_.bulk;
        for (int a : guard_.allies) bulk &= w_.beats(a, guard_.level).without(a);
        if (bulk != guard_.bulk && !guard_.matched) take_bulk(bulk, guard_.level, {});
        return false;
    }

    // The removal of the weakest, unless another thread is at work on it.
    typename Stacks<W>::Threat take_threat() {
        auto& open = stacks_.open;
        auto urgency = [&](const auto& threat) {
            return threat.removed - (search_.is_busy(set_.without(threat.removed)) ? w_.n : 0);
        };
        std::size_t best = first_open_;
        for (std::size_t i = best + 1; i < open.size(); ++i)
            if (urgency(open[i]) > urgency(open[best])) best = i;
        std::swap(open[best], open.back());
        const auto threat = open.back();
        open.pop_back();
        return threat;
    }

    // Blockers come last, since the children's zones often supply them. False if the zone grew.
    bool add_blockers(Defence& defence) {
        for (int d : defence.zone) defence.settled |= viability_.doomed_by(d);
        const Set unsettled = set_ - viable_ - defence.winners - defence.settled;
        if (!unsettled.empty()) {
            Set threatening = outsiders_;
            for (int z : defence.zone) threatening |= w_.beaten_by(z, defence.least, unsettled).without(z);
            for (int c : threatening & unsettled) {
                viability_.add_blocker(c, set_, defence.zone);
                defence.settled.add(c);
                if (!defence.zone.within(defence.scanned)) return false;
            }
        }
        for (auto& blocked = stacks_.blocked; blocked.size() > first_blocked_;) {
            const int z = blocked.back().removed;
            for (int c : blocked.back().rivals) viability_.add_blocker(c, set_.without(z), defence.zone, z);
            blocked.pop_back();
            symmetric_ &= !search_.twins().any_in(set_);
            if (!defence.zone.within(defence.scanned)) return false;
        }
        return true;
    }

    Fact<W> conclude(const Defence& defence) {
        const bool bulk = guard_.pivot < 0;
        Fact<W> fact{set_, defence.zone, defence.winners, std::uint16_t(leader_), defence.claim};
        INVARIANT(one_sided(fact.winners) && fact.zone.within(set_) && !fact.zone.meets(guard_.bulk));
        fact.symmetric = symmetric_ && guard_.fact.symmetric && (guard_.level >= 0 || !search_.twins().any_in(set_));
        for (const auto& child : children()) fact.symmetric &= !child.cited || child.fact.symmetric;
        ++w_.meter[bulk ? Event::growths : Event::guards];
        w_.meter[Event::ties] += !fact.only();
        if (search_.logs()) {
            std::vector<std::uint32_t> uses{guard_.fact.step};
            for (const auto& child : children())
                if (child.cited && child.fact.step != uses[0]) uses.push_back(child.fact.step);
            search_.log(fact, bulk ? Inference::grow : Inference::guard, guard_.pivot, std::move(uses));
        }
        // A set either holds z or does not. If the child without z agrees, the zone needs no z.
        for (const auto& [z, cited, child] : children())
            if (fact.zone.has(z) && child.zone.within(fact.zone) && child.winners.within(fact.winners) &&
                (child.only() || !fact.only())) {
                fact.zone.remove(z);
                fact.symmetric &= child.symmetric;
                ++w_.meter[Event::splits];
                if (search_.logs()) search_.log(fact, Inference::split, z, {fact.step, child.step});
            }
        return fact;
    }

    Search& search_;
    const Graph<W>& w_;
    Viability<W>& viability_;
    Stacks<W>& stacks_;
    const Set set_, asked_, viable_;
    const std::size_t first_child_, first_open_, first_blocked_;

    Work patience_ = unlimited;
    Guard guard_;
    int leader_ = 0;     // the likeliest winner
    Set leaders_;        // all who have led while there was no guard
    Set leader_spent_;   // those with no open pair above the guard
    Set opened_;         // the removals that have a child
    Set outsiders_;      // blocked candidates with a threat outside the zone
    bool symmetric_ = false;
};

}  // namespace stablevote
