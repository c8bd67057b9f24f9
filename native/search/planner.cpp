#include "search/planner.hpp"

#include "search/search.hpp"

namespace stablevote {

namespace {

template <int W>
class PlannerOf final : public Planner {
public:
    using Set = Bitset<W>;

    PlannerOf(const Margins& margins, const Options& options, Meter& meter)
        : options_(options), meter_(meter), search_(margins, options, meter) {}

    Members contenders(const Members& set) override {
        return search_.open(Set::of(set)).maybe.members();
    }

    void solve(const Members& members, const Members& asked, Known& known) override {
        const Set set = Set::of(members);
        Node<W> node = search_.open(set);
        try {
            plan(set, Set::of(asked), node);
        } catch (const Stopped&) {
            known = {node.maybe.members(), node.sure.members()};
            throw;
        }
        known = {node.maybe.members(), node.sure.members()};
    }

private:
    void plan(Set set, const Set& asked, Node<W>& node) {
        search_.refiner().recall(set, node);
        if (node.knows(asked)) return;
        meter_.control->progress.possible = node.maybe.size();
        const Set smith = search_.graph().dominant_set(node.maybe.first(), set);
        if (has_no_ties(smith)) {
            meter_.count.smith_cuts += smith != set;
            set = smith;
            node.twins = {};  // their partners may be gone
        } else if (const Set core = separated_core(smith, set); core != set) {
            Node<W> inner = search_.open(core);
            search_or_sweep(core, core, inner);
            search_.refiner().remember(core, set, inner.sure);
            node.narrow(inner.sure);
            ++meter_.count.separated_cores;
        }
        search_or_sweep(set, asked, node);
    }

    // Then cutting to the Smith set keeps the winner.
    bool has_no_ties(const Set& smith) const {
        const Graph<W>& w = search_.graph();
        if (w.distinct() || smith.size() > 256) return w.distinct();
        std::vector<Margin> sizes;
        for (int a : smith)
            for (int b : smith)
                if (a < b) sizes.push_back(std::abs(w(a, b)));
        sizes.push_back(0);
        std::sort(sizes.begin(), sizes.end());
        return std::adjacent_find(sizes.begin(), sizes.end()) == sizes.end();
    }

    // A set whose members beat everyone else by more than any margin between themselves. The rest
    // can only break its ties: in the range bound, any of them outweighs every threat.
    Set separated_core(Set core, const Set& set) const {
        const Graph<W>& w = search_.graph();
        while (core.size() <= 64) {
            const Set close =
                set - w.outweighing(core, std::max(w.largest(core, core), 0), set - core);
            if (close == core) return core;
            core = close;
        }
        return set;
    }

    // The search goes first, for a share of what the sweep would cost: it often ends at once.
    void search_or_sweep(const Set& set, const Set& asked, Node<W>& node) {
        if (node.knows(asked)) return;
        const Work cost = search_.sweep_cost(set);
        const double seconds = cost * seconds_per_step;
        if (cost < meter_.left() &&
            seconds / options_.threads < 2 * meter_.control->seconds_allowed()) {
            const Work trial = cost / (seconds < 4 ? 64 : 16);
            if (meter_.attempt(trial, [&] { search_.resolve(set, asked, node); })) return;
            search_.sweep_set(set, node);
        }
        search_.resolve(set, asked, node);
    }

    const Options options_;
    Meter& meter_;
    Search<W> search_;
};

int words_for(int n) {
    for (int words : {1, 2, 4, 12, 48})
        if (n <= 64 * words) return words;
    return max_candidates / 64;
}

}  // namespace

std::unique_ptr<Planner> make_planner(const Margins& margins, const Options& options,
                                      Meter& meter) {
    switch (words_for(margins.size())) {
        case 1:
            return std::make_unique<PlannerOf<1>>(margins, options, meter);
        case 2:
            return std::make_unique<PlannerOf<2>>(margins, options, meter);
        case 4:
            return std::make_unique<PlannerOf<4>>(margins, options, meter);
        case 12:
            return std::make_unique<PlannerOf<12>>(margins, options, meter);
        case 48:
            return std::make_unique<PlannerOf<48>>(margins, options, meter);
        default:
            return std::make_unique<PlannerOf<max_candidates / 64>>(margins, options, meter);
    }
}

// Each level of recursion drops a candidate, and holds fewer than 128 sets. Only the pages that
// the search touches take memory.
std::size_t planner_stack_bytes(int n) {
    return (std::size_t(1) << 20) + std::size_t(n) * (8192 + 128 * 8 * words_for(n));
}

}  // namespace stablevote
