// Orders the candidates, picks a layout, and reads the answer off the finished table.
#include "sweep/sweep.hpp"

#include <bit>
#include <cmath>
#include <stdexcept>

#include "sweep/dispatch.hpp"
#include "sweep/planes/layout.hpp"
#include "sweep/schedule.hpp"
#include "sweep/sorted_pairs.hpp"
#include "sweep/tiles/layout.hpp"

namespace stablevote {

using namespace sweeping;

namespace {

static_assert(max_sweep_candidates == sweeping::max_swept);

// Candidates with no large victory rarely win or sway a result. With them in the lanes, a tile or
// block has few winners, settles at once, and is often like one seen before.
std::vector<int> weakest_first(const Margins& ranks, int power) {
    std::vector<double> strength(ranks.size());
    for (int a = 0; a < ranks.size(); ++a)
        for (int b = 0; b < ranks.size(); ++b) {
            double weight = 1;
            for (int i = 0; i < power; ++i) weight *= std::max(ranks(a, b), 0);
            strength[a] += weight;
        }
    std::vector<int> order = everyone(ranks.size());
    std::stable_sort(order.begin(), order.end(),
                     [&](int a, int b) { return strength[a] < strength[b]; });
    return order;
}

// A block has a fixed number of lane candidates. Extra ones fill it up, and no set that is read
// holds them.
Margins padded(const Margins& margins) {
    const int n = margins.size(), size = std::max(n, planes::lane_candidates);
    std::vector<Margin> cells(size * size);
    for (int a = 0; a < n; ++a) std::copy_n(margins.row(a), n, cells.begin() + a * size);
    return {size, std::move(cells)};
}

// Of all triples, with no zero margins. Every other triple has one member who beats both the rest.
double cyclic_share(const Margins& margins) {
    const int n = margins.size();
    double ordered = 0;
    for (int a = 0; a < n; ++a) {
        const auto wins =
            std::count_if(margins.row(a), margins.row(a) + n, [](Margin m) { return m > 0; });
        ordered += wins * (wins - 1) / 2;
    }
    return 1 - ordered / (n * (n - 1) * (n - 2) / 6);
}

SweepPlan plan_for(const Ranks& ranks, int threads) {
    const int n = ranks.margins.size();
    SweepPlan plan{.kernel = chosen_kernel(), .keys = tiles::max_keys};
    const Kernels kernels = kernels_named(plan.kernel);
    plan.tiles = kernels.tiles && ranks.distinct && n >= tiles::min_slab_candidates &&
                 (n <= tuning::always_tiles || cyclic_share(ranks.margins) > kernels.tiles_from);
    const int shared = tuning::slab_number_bits + std::bit_width(unsigned(threads - 1));
    plan.slab_candidates = std::clamp(
        n - shared, tuning::least_slab_candidates,
        plan.tiles ? tuning::most_tile_slab_candidates : tuning::most_plane_slab_candidates);
    return plan;
}

// Sweeps, and hands `read` a function from a set to its winners.
template <class Read>
void run(Ranks ranks, Rule rule, const SweepPlan& plan, int threads, Keeping keeping, Arena& arena,
         Control& control, Read read) {
    if (!plan.tiles) ranks.margins = padded(ranks.margins);
    const SortedPairs pairs(ranks, rule);
    const int n = ranks.margins.size(), slab_candidates = std::min(plan.slab_candidates, n);
    auto run_with = [&](const auto& layout) {
        Schedule schedule(layout, n, keeping, arena, control);
        schedule.run(threads);
        read([&](Word set) { return schedule.winners(set); });
    };
    const Kernels kernels = kernels_named(plan.kernel);
    if (plan.tiles)
        run_with(tiles::Layout(pairs.order(), kernels.tiles, slab_candidates, plan.keys));
    else
        run_with(planes::Layout(pairs.order(), kernels.planes, slab_candidates));
}

Members members_of(Word set) {
    Members members;
    for (; set; set &= set - 1) members.push_back(lowest(set));
    return members;
}

}  // namespace

double sweep_seconds(int n) {
    return tuning::sweep_start_seconds + std::ldexp(tuning::sweep_seconds_per_set, n);
}

double sweep_bytes(int n) {
    return tuning::sweep_bytes_at_30 * std::pow(tuning::sweep_bytes_growth, n - 30);
}

std::optional<Swept> sweep(const Margins& margins, Rule rule, int threads, std::size_t memory,
                           Control& control) {
    const int n = margins.size();
    if (n > max_sweep_candidates) return std::nullopt;
    Ranks ranks = rank_margins(margins, control);
    const SweepPlan plan = plan_for(ranks, threads);
    const std::vector<int> order =
        weakest_first(ranks.margins, plan.tiles ? tuning::tile_power : tuning::plane_power);
    ranks.margins = ranks.margins.induced(order);
    Swept swept{{}, std::vector<Members>(n)};
    try {
        Arena arena(memory, std::size_t(sweep_bytes(n)));
        run(std::move(ranks), rule, plan, threads, Keeping::top, arena, control, [&](auto winners) {
            swept.winners = pick(order, members_of(winners(bit(n) - 1)));
            for (int b = 0; b < n; ++b)
                swept.without[order[b]] = pick(order, members_of(winners(bit(n) - 1 - bit(b))));
        });
    } catch (const std::bad_alloc&) {
        return std::nullopt;
    }
    return swept;
}

void sweep_every_set(const Margins& margins, Rule rule, const SweepPlan& plan, int threads,
                     std::span<std::uint64_t> found, Control& control) {
    const int n = margins.size();
    const Ranks ranks = rank_margins(margins, control);
    if (n > max_sweep_candidates || found.size() != bit(n) || threads < 1)
        throw std::invalid_argument("the output has the wrong size");
    if (plan.tiles &&
        !(ranks.distinct && n >= tiles::min_slab_candidates && kernels_named(plan.kernel).tiles &&
          plan.keys >= 0 && plan.keys <= tiles::max_keys))
        throw std::invalid_argument("tiles cannot do this sweep");
    Arena arena(SIZE_MAX, 0);
    run(ranks, rule, plan, threads, Keeping::all, arena, control, [&](auto winners) {
        for (Word set = 0; set < found.size(); ++set) found[set] = winners(set);
    });
}

}  // namespace stablevote
