// Works out one set S: does one of those *asked* win it?
//
// The asked are one side, and the rest the other. A *guard* shows that one side has a critical
// pair of some level in every set of a range. A *threat* is another candidate's pair that could
// match it. Each threat is either refuted, which may add to the zone and so bring new threats, or
// becomes the guard. When none is left, the guard's side wins.
//
// This file finds guards, and defence.hpp refutes threats. docs/certificates.md has the proofs.
#pragma once

#include <span>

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
class Defence;

template <int W, class Search>
class Node {
public:
    using Set = Bitset<W>;

    // `guess` is the likeliest winner, or -1.
    Node(Search& search, const Set& set, const Set& asked, const Set& viable, int guess)
        : search_(search),
          w_(search.graph()),
          viability_(search.viability()),
          stacks_(search.stacks()),
          set_(set),
          asked_(asked & set),
          viable_(viable),
          first_child_(stacks_.children.size()),
          leader_(guess >= 0 && viable.has(guess) ? guess : viable.first()) {}

    ~Node() { stacks_.children.resize(first_child_); }

    // Whether blockers alone answer the question.
    bool is_leaf() const {
        return viable_.single() || !viable_.meets(asked_) || (lazy() && one_sided(viable_));
    }

    Fact<W> leaf() {
        Fact<W> fact{set_, Set::of(leader_), viable_, std::uint16_t(leader_)};
        fact.symmetric = search_.twins().keep_symmetry(set_, viable_, fact.zone);
        for (int c : set_ - viable_ - viability_.doomed_by(leader_))
            viability_.add_blocker(c, set_, fact.zone);
        ++w_.meter[Event::leaves];
        search_.log(fact, Inference::leaf, -1, {});
        return fact;
    }

    bool has_guard() const { return guard_.level != no_level; }

    // A guard that removes many at once skips the sets in between.
    void try_bulks() {
        if (lazy()) try_common_bulk();
        if (!has_guard()) try_leaders_bulk();
    }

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
            if (const int next = stacks_.children.back().fact.leader; viable_.has(next))
                leader_ = next;
        }
    }

private:
    friend Defence<W, Search>;
    static constexpr Margin no_level = std::numeric_limits<Margin>::min() / 2;

    struct Guard {
        Margin level = no_level;
        Fact<W> fact;    // about S less the pivot, or less the bulk
        int pivot = -1;  // the one whose removal gives the critical pair; or else
        Set bulk;        // those of whom any will do
        Set zone;
        Set allies;            // others of its side with a pair at its level
        bool matched = false;  // the other side has one too
    };

    bool lazy() const { return search_.style() != Style::thorough; }
    Set side_of(int a) const { return asked_.has(a) ? asked_ : set_ - asked_; }
    bool one_sided(const Set& who) const { return who.within(asked_) || !who.meets(asked_); }
    bool guard_is_asked() const { return guard_.fact.winners.meets(asked_); }
    auto children() { return std::span(stacks_.children).subspan(first_child_); }

    // A better guard may outweigh a threat, and is usually cheaper than refuting it. This is the
    // pivot of the leader's largest pair above the guard that is still open; or -1.
    int better_pivot() {
        const bool is_bulk = guard_.pivot < 0;
        if (search_.style() == Style::bold && common_ && is_bulk) return -1;
        if (!viable_.has(leader_) || spent_.has(leader_)) return -1;
        const int b = next_pair(leader_, guard_.level + 1);
        if (b < 0 && !is_bulk) spent_.add(leader_);  // from here on the level only rises
        return b;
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
                if (child.removed == b && child.fact.only() && !child.fact.winners.has(a))
                    return false;
        return viability_.viable_without(a, b, set_.without(b));
    }

    // Tries (a, b), or an equal pair. True if the guard changed.
    bool try_pair(int a, int b) {
        b = best_pivot(a, b);
        const Set contenders = w_.beaten_by(b, w_(a, b), side_of(a) & viable_).without(b);
        return open_child(b, contenders, a);
    }

    // Of a's equal pairs, takes the one whom most rivals beat too: one child refutes them all.
    int best_pivot(int a, int b) {
        const Margin level = w_(a, b);
        const Set equals = ((w_.beats(a, level) & set_) - w_.beats(a, level + 1)).without(a);
        int most = w_.beaten_by(b, level, viable_).size();
        for (int x : equals.without(b)) {
            const int count = w_.beaten_by(x, level, viable_).size();
            if ((count > most || (count == most && x > b)) && may_be_critical(a, x)) {
                most = count;
                b = x;
            }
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
        // Under SSV a blocked candidate's pair is critical too, but its defence would be in vain.
        if (!fact.winners.meets(viable_)) return false;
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

    // Removes those whom the leader's whole side beats by most. That guard holds whoever of them
    // wins, so it need not be found out who does.
    void try_common_bulk() {
        const Set side = side_of(leader_) & viable_;
        if (side.single()) return;
        const Set others = set_ - side;
        Margin level = 0;
        Set bulk;
        for (int x : others) {
            const Margin least = w_.least_over(side, x);
            if (least > level) bulk = {};
            level = std::max(level, least);
            if (least == level) bulk.add(x);
        }
        w_.meter.steps += side.size() * others.size() / 8;
        common_ = true;
        take_bulk(bulk, level, {});
        common_ = has_guard();
    }

    // Where the leader's largest victory is shared by many, removes them all at once.
    void try_leaders_bulk() {
        const int b = next_pair(leader_, 0);
        if (b < 0) return;
        const Margin level = w_(leader_, b);
        take_bulk(w_.beats(leader_, level) & set_.without(leader_), level, {});
    }

    // Makes as much of `bulk` the guard as will serve. Failing that there is no guard.
    void take_bulk(Set bulk, Margin level, Set zone) {
        const Set allies = guard_.allies;
        guard_ = {};
        while (bulk.size() >= (common_ ? 1 : search_.thresholds().least_bulk)) {
            const Set rest = set_ - bulk;
            if (!viability_.viable(leader_, rest)) {
                Set needed = rest;
                const int blocker = viability_.blocker(leader_, rest);
                if (!viability_.add_path(leader_, blocker, set_, needed) || needed == rest) return;
                bulk -= needed;
                continue;
            }
            Fact<W> fact =
                search_.ask(rest, beating(bulk, level, side_of(leader_) & viable_), leader_);
            if (fact.winners.meets(bulk)) {  // it speaks of a larger set: restate it for this one
                fact.set = rest;
                fact.winners &= rest;
                search_.log(fact, Inference::grow, -1, {fact.step});
            }
            fact.winners &= rest;
            if (beating(bulk, level, fact.winners) == fact.winners && one_sided(fact.winners) &&
                fact.winners.within(viable_) && (fact.only() || fact.winners.meets(asked_))) {
                leader_ = fact.winners.first();
                guard_ = {level, fact, -1, bulk, zone | fact.zone, allies & side_of(leader_)};
                return;
            }
            // Keep those whom the other winner beats as well; or else the weaker half.
            const Set before = bulk;
            bulk = beaten_by_all(fact.winners & viable_, level, bulk);
            if (bulk == before)
                for (int left = (bulk.size() + 1) / 2; left > 0; --left) bulk.remove(bulk.first());
        }
    }

    // Those of `among` who beat all of `bulk` by at least `level`.
    Set beating(const Set& bulk, Margin level, Set among) const {
        for (int a : among)
            if (!bulk.within(w_.beats(a, level).without(a))) among.remove(a);
        return among;
    }

    // Those of `bulk` whom all of `winners` beat by at least `level`.
    Set beaten_by_all(const Set& winners, Margin level, Set bulk) const {
        for (int a : winners) bulk &= w_.beats(a, level).without(a);
        return bulk;
    }

    Search& search_;
    const Graph<W>& w_;
    Viability<W>& viability_;
    Stacks<W>& stacks_;
    const Set set_, asked_, viable_;
    const std::size_t first_child_;

    Guard guard_;
    bool common_ = false;  // the bulk is one that the leader's whole side beats
    int leader_;           // the likeliest winner
    Set leaders_;          // all who have led while there was no guard
    Set spent_;            // those with no open pair above the guard
    Set opened_;           // the removals that have a child
};

}  // namespace stablevote
