// Chooses cores for the range bound, and keeps its cost in check. Any core gives a true bound:
// the choices here affect only speed.
#pragma once

#include <deque>

#include "search/node.hpp"
#include "search/range.hpp"
#include "search/symmetry.hpp"

namespace stablevote {

template <int W, class Exact>
class Refiner {
public:
    using Set = Bitset<W>;

    Refiner(const Graph<W>& graph, Viability<W>& viable, Exact& exact, std::size_t memory)
        : w_(graph),
          meter_(graph.meter),
          viable_(viable),
          exact_(exact),
          range_(graph, viable, exact, memory) {}

    // A thorough try, for the set that the user asked about.
    void refine_root(const Set& set, const Set& asked, Node<W>& node, Work budget) {
        const Work before = meter_.work, outside = outside_search_;
        const auto wasted = wasted_;
        meter_.attempt(budget, [&] { grow_core(set, asked, node, budget / 4, true); });
        wasted_ = wasted;
        outside_search_ = outside + meter_.work - before;
    }

    // A quick try inside the search. Each kind of core may waste only a share of the search's own
    // work, and a try that helps is free. So the bound runs as often as it succeeds.
    void refine(const Set& set, int q, Node<W>& node, Work budget) {
        on_credit(wasted_[0], node, [&] { spare_victories(set, q, node, budget); });
        if (!node.knows(q))
            on_credit(wasted_[1], node, [&] { grow_core(set, Set::of(q), node, budget, false); });
    }

    // Keeps a proven range for later sets: an explanation asks about many in the same range.
    void remember(const Set& core, const Set& all, const Set& possible) {
        if (proven_.size() == 8) proven_.pop_back();
        proven_.push_front({core, all, possible});
    }

    void recall(const Set& set, Node<W>& node) {
        for (const auto& [core, all, possible] : proven_)
            if ((core - set).empty() && (set - all).empty() && !(node.maybe - possible).empty()) {
                node.narrow(possible);
                ++meter_.count.reused_ranges;
            }
    }

    std::size_t bytes() const { return range_.bytes(); }

private:
    struct Proven {
        Set core, all, possible;
    };

    template <class Job>
    void on_credit(Work& wasted, const Node<W>& node, Job job) {
        // With distinct margins the bound seldom helps, and its share is smaller.
        if (wasted >
            (meter_.work - std::min(meter_.work, outside_search_)) / (w_.distinct() ? 20 : 5))
            return;
        struct Charge {  // also when an outer budget ends the job
            Work& wasted;
            const Work& work;
            const Node<W>&node, old;
            const Work owed = wasted, start = work;
            ~Charge() {
                if (node.maybe == old.maybe && node.sure == old.sure && node.twins == old.twins)
                    wasted = owed + work - start;
            }
        } charge{wasted, meter_.work, node, node};
        job();
    }

    // Shows that q wins with no choice of those it beats, which plain search tries one by one.
    // The core keeps those without whom q is not viable: their threats fail at once.
    void spare_victories(const Set& set, int q, Node<W>& node, Work budget) {
        Set core = (set - w_.beats(q, 1)) | node.maybe;
        for (int x : set - core)
            if (!viable_.after(x, q, set.without(x), set.without(x))) core.add(x);
        if (core != set) meter_.attempt(budget, [&] { apply(core, set, Set::of(q), node, false); });
    }

    // From the contenders outward, weakest victories first: those decide a close election.
    void grow_core(const Set& set, const Set& asked, Node<W>& node, Work budget, bool root) {
        int misses = 0;
        for (Set core = node.maybe; core != set && misses < 4 && !node.knows(asked);
             add_weakest(core, set, node.maybe))
            misses += !meter_.attempt(budget, [&] { apply(core, set, {}, node, root); });
    }

    void add_weakest(Set& core, const Set& set, const Set& contenders) const {
        const int goal = std::min(set.size(), core.size() + 1 + core.size() / 6);
        std::vector<std::pair<Margin, int>> victories;
        for (int x : set - core) {
            Margin least = w_.top();
            for (int a : contenders) least = std::min(least, w_(a, x));
            victories.emplace_back(least, x);
        }
        meter_.work += victories.size() * (1 + contenders.size() / 4);
        const auto last = victories.begin() + (goal - core.size() - 1);
        std::nth_element(victories.begin(), last, victories.end());
        for (auto [margin, x] : victories)
            if (margin <= last->first) core.add(x);
    }

    void apply(const Set& core, const Set& set, const Set& enough, Node<W>& node, bool keep) {
        const Set possible = range_.possible(core, set, enough);
        if (possible.meets(enough)) return;
        if (!(node.maybe - possible).empty()) {
            ++meter_.count.range_bounds;
            if (keep) remember(core, set, possible);
            node.narrow(possible);
        }
        if (node.maybe == node.sure) return;
        const Symmetry<W> symmetry = find_symmetry(w_, possible, core, set);
        if (symmetry.twins.size() > node.twins.size()) {
            node.twins = symmetry.twins;
            ++meter_.count.twins;
        }
        if (!symmetry.neutral.empty()) {
            node.settle(exact_.winners(set - symmetry.neutral));
            ++meter_.count.neutral;
        }
    }

    const Graph<W>& w_;
    Meter& meter_;
    Viability<W>& viable_;
    Exact& exact_;
    RangeBound<W, Exact> range_;
    std::array<Work, 2> wasted_{};
    Work outside_search_ = 0;
    std::deque<Proven> proven_;
};

}  // namespace stablevote
