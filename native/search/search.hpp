// The pruned search. It asks "does q win S?", and skips every pair whose candidate is not viable.
#pragma once

#include <cmath>

#include "run/options.hpp"
#include "search/clones.hpp"
#include "search/refiner.hpp"
#include "sweep/sweep.hpp"

namespace stablevote {

template <int W>
class Search {
public:
    using Set = Bitset<W>;

    Search(const Margins& margins, const Options& options, Meter& meter)
        : options_(options),
          meter_(meter),
          w_(margins, options.rule, std::min<std::size_t>(options.memory / 8, 32 << 20), meter),
          viable_(w_),
          clones_(w_),
          table_(options.memory / 8 * 5, meter),
          refiner_(w_, viable_, *this, options.memory / 4) {}

    const Graph<W>& graph() const { return w_; }
    Refiner<W, Search>& refiner() { return refiner_; }

    Node<W> open(const Set& set) {
        if (const Node<W>* known = table_.find(set)) return *known;
        return create(set, viable_.among(set, set, set));
    }

    // Decides those `asked`, updating `node` as it goes: `node` stays true if a limit ends this.
    // The search and the range bound take turns with doubling budgets. Both store what they find,
    // so a new turn loses little.
    void resolve(const Set& set, const Set& asked, Node<W>& node) {
        if (!options_.range_bound) return decide(set, asked, node);
        const Work start = meter_.work;
        for (Work budget = options_.eager ? 16 : 20000; !node.knows(asked); budget *= 2) {
            meter_.control->progress.possible = node.maybe.size();
            quick_try_ = options_.eager ? budget * 64 : Work(8 * std::sqrt(double(budget)));
            if (meter_.attempt(budget, [&] { decide(set, asked, node); })) break;
            refiner_.refine_root(set, asked, node, w_.distinct() ? budget / 12 : budget * 2);
            table_.put(set, node, meter_.work - start);
        }
    }

    Set winners(const Set& set) {
        meter_.tick();
        Node<W> node = open(set);
        decide(set, set, node);
        return node.sure;
    }

    // What a sweep of `set` would cost; unlimited if it is not allowed or would not fit.
    Work sweep_cost(const Set& set) const {
        const int size = set.size();
        if (options_.method != Method::automatic || sweep_out_of_memory_ <= size ||
            sweep_bytes(size) > spare_memory())
            return unlimited;
        return Work(sweep_seconds(size) / seconds_per_step);
    }

    // Settles `node` by a sweep, unless memory runs out.
    void sweep_set(const Set& set, Node<W>& node) {
        const Members members = set.members();
        const Work cost = sweep_cost(set);
        if (cost == unlimited) return;  // the tables have grown since it was planned
        const auto swept = sweep(w_.margins().induced(members), w_.rule, options_.threads,
                                 spare_memory(), *meter_.control);
        meter_.work += cost;
        if (!swept) {
            sweep_out_of_memory_ = int(members.size());
            return;
        }
        meter_.count.swept += std::uint64_t(1) << members.size();
        node.settle(Set::of(pick(members, swept->winners)));
        for (std::size_t i = 0; i < members.size(); ++i) {
            Node<W> child;
            child.settle(Set::of(pick(members, swept->without[i])));
            table_.put(set.without(members[i]), child, cost);
        }
        table_.put(set, node, cost);
    }

private:
    struct Cursor {
        int a;
        const std::uint16_t *next, *end;
    };
    static constexpr Margin no_pair = std::numeric_limits<Margin>::min();

    std::size_t spare_memory() const {
        return options_.memory -
               std::min(options_.memory, table_.bytes() + refiner_.bytes() + w_.bytes());
    }

    Node<W> create(const Set& set, const Set& viable) {
        ++meter_.count.visited;
        Node<W> node{set, {}, {}};
        node.narrow(viable);
        refiner_.recall(set, node);
        table_.put(set, node, 0);
        return node;
    }

    bool wins_without(int q, const Set& whole, int removed) {
        Set set = whole.without(removed);
        if (!viable_.after(removed, q, set, set)) return false;
        meter_.tick();
        // Cutting to the Smith set keeps the winner only if no margins tie: a loser can break a
        // tie.
        if (w_.distinct()) {
            const Set top = w_.dominant_set(q, set);
            meter_.count.smith_cuts += top != set;
            if (top.single()) return true;
            set = top;
        }
        const Node<W>* known = table_.find(set);
        Node<W> node =
            known ? *known : create(set, viable_.among(set.without(q), set, set).with(q));
        if (!node.knows(q)) decide(set, Set::of(q), node);
        return node.sure.has(q);
    }

    void decide(const Set& set, const Set& asked, Node<W>& node) {
        while (!node.knows(asked)) {
            const int q = clones_.first_like(((node.maybe - node.sure) & asked).first(), set);
            const Work before = meter_.work;
            if (node.tried < std::bit_width(quick_try_) && (options_.eager || set.size() >= 10)) {
                refiner_.refine(set, q, node, quick_try_);
                node.tried = std::uint8_t(std::bit_width(quick_try_));
                table_.put(set, node, meter_.work - before);
            }
            clones_.share(set, node);
            if (!node.knows(q)) scan_or_sweep(q, set, node);
            clones_.share(set, node);
            node.narrow(node.maybe);
            table_.put(set, node, meter_.work - before);
        }
    }

    // A small dense set inside a large election, such as a core, is quicker to sweep.
    void scan_or_sweep(int q, const Set& set, Node<W>& node) {
        const Work cost =
            on_trial_ || (set.size() < 13 && !options_.eager) ? unlimited : sweep_cost(set);
        if (cost >= meter_.left() && !(options_.eager && cost < unlimited))
            return scan(q, set, node);
        struct Reset {
            bool& flag;
            ~Reset() { flag = false; }
        } reset{on_trial_ = true};
        if (!meter_.attempt(options_.eager ? 0 : cost / 8, [&] { scan(q, set, node); }))
            sweep_set(set, node);
    }

    // Opens the pairs of the contenders by falling margin, until one is critical. Within a margin
    // q's pairs come first: then the first critical pair settles the question, whoever has it.
    // Others' pairs need no look: above a loser's critical pair there is always a winner's.
    void scan(int q, const Set& set, Node<W>& node) {
        struct Frame {
            std::vector<Cursor>& cursors;
            const std::size_t base = cursors.size();
            ~Frame() { cursors.resize(base); }
        } frame{cursors_};
        for (const Set& part : {Set::of(q), clones_.firsts(node.maybe).without(q)})
            for (int a : part) {
                const auto& opponents = w_.opponents(a);
                cursors_.push_back({a, opponents.data(), opponents.data() + opponents.size()});
            }
        const std::size_t own = frame.base, end = cursors_.size();
        // The first of a family of clones contends, and the last is removed.
        const Set removable = clones_.lasts(set - node.twins);
        meter_.count.clones += removable != set - node.twins;
        auto head = [&](std::size_t i) {
            Cursor& cursor = cursors_[i];
            while (cursor.next != cursor.end && !removable.has(*cursor.next)) ++cursor.next;
            return cursor.next == cursor.end ? no_pair : w_(cursor.a, *cursor.next);
        };

        for (Margin level; (level = head(own)) != no_pair;) {
            std::size_t best = own;
            for (std::size_t i = own + 1; i < end; ++i)
                if (const Margin margin = head(i); margin > level) level = margin, best = i;
            meter_.work += end - own;
            // The contender is viable in `set`, so winning without the other makes the pair
            // critical.
            if (!wins_without(cursors_[best].a, set, *cursors_[best].next)) {
                ++cursors_[best].next;
                continue;
            }
            node.sure.add(cursors_[best].a);
            for (std::size_t i = own; i < end; ++i)
                if (head(i) < level) node.maybe.remove(cursors_[i].a);
            return;
        }
        node.maybe.remove(q);
    }

    const Options options_;
    Meter& meter_;
    Graph<W> w_;
    Viability<W> viable_;
    const Clones<W> clones_;
    Table<Set, Node<W>> table_;
    Refiner<W, Search> refiner_;
    std::vector<Cursor> cursors_;  // of all scans under way
    Work quick_try_ = 0;           // the budget of one range bound inside the search
    bool on_trial_ = false;        // inside a short search that a sweep will replace if it fails
    int sweep_out_of_memory_ = max_sweep_candidates + 1;
};

}  // namespace stablevote
