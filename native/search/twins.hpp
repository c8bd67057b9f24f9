// Candidates who look alike to everyone who can win.
//
// Call those who are viable in the whole election the *players*. Two others are *twins* if each
// player beats them by the same margin, and blocks both or neither. With few voters there are few
// kinds, and the subsets of a kind differ only in their size.
//
// Twins may differ in every other margin, so a swap need not keep the winners. But it keeps a
// proof that reads only the players' margins. Such a fact is marked *symmetric*: each set of its
// proof either has no twin, or has players in its zone who block everyone else in it, and neither
// a path nor a blocked player is used. So the search solves the set that has the first few of each
// kind, and carries the fact over if it turns out to be symmetric.
#pragma once

#include <map>

#include "graph/viability.hpp"
#include "search/fact.hpp"

namespace stablevote {

template <int W>
class Twins {
public:
    using Set = Bitset<W>;

    Twins() = default;  // there are none

    Twins(const Graph<W>& w, Viability<W>& viability) : players_(viability.among(w.all)) {
        std::map<std::vector<Margin>, Set> by_margins;
        for (int p : players_) blocks_.emplace_back(p, viability.doomed_by(p));
        for (int x : w.all - players_) {
            std::vector<Margin> key;
            for (const auto& [p, blocked] : blocks_) key.push_back(2 * w(p, x) + blocked.has(x));
            by_margins[key].add(x);
        }
        for (const auto& [key, kind] : by_margins)
            if (!kind.single()) {
                kinds_.push_back(kind);
                twins_ |= kind;
            }
    }

    bool any_in(const Set& set) const { return twins_.meets(set); }

    // Whether a step on `set` can be symmetric. If so, `zone` gains what that takes.
    bool keep_symmetry(const Set& set, const Set& viable, Set& zone) const {
        if (!any_in(set)) return true;
        if (viable != (players_ & set) || !is_plain(set)) return false;
        zone |= viable;
        return true;
    }

    // The set with the same number of each kind, and the first of them; or `set` itself, if its
    // proof could not be symmetric.
    Set model_of(const Set& set) const {
        if (!any_in(set) || !is_plain(set)) return set;
        Set model = set - twins_;
        for (const Set& kind : kinds_) {
            auto next = kind.begin();
            for (int count = (kind & set).size(); count > 0; --count, ++next) model.add(*next);
        }
        return model;
    }

    // A symmetric fact that covers the model of `set`, said of `set`.
    Fact<W> carried_over(Fact<W> fact, const Set& set) const {
        INVARIANT(fact.symmetric && !any_in(fact.winners & set));
        Set zone = fact.zone - twins_;
        for (const Set& kind : kinds_) {
            auto model = kind.begin();
            for (int x : kind& set) {
                if (fact.zone.has(*model)) zone.add(x);
                ++model;
            }
        }
        fact.set = set;
        fact.zone = zone;
        return fact;
    }

private:
    bool is_plain(const Set& set) const {
        Set open = set - players_;
        for (const auto& [p, blocked] : blocks_)
            if (set.has(p)) open -= blocked;
        return open.empty();
    }

    Set players_, twins_;
    std::vector<std::pair<int, Set>> blocks_;  // each player, and whom they block everywhere
    std::vector<Set> kinds_;
};

}  // namespace stablevote
