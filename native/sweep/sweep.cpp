// Lays out the sweep and shares it among threads; sweep_kernel.cpp does the counting.
//
// The lowest candidates index lanes, the next ones the blocks of a slab, and the rest the slabs.
// A slab needs only the slabs with one candidate fewer. Slabs are filled by size and freed after
// their last reader, so under a third of the table is alive at any time.
#include "sweep/sweep.hpp"

#include <bit>
#include <cmath>
#include <cstdlib>
#include <mutex>
#include <stdexcept>

#include "graph/ranks.hpp"
#include "run/pages.hpp"
#include "sweep/kernel.hpp"

namespace stablevote {

namespace {

using kernel::Block;
using kernel::lane_candidates;
using kernel::Plane;
using Word = std::uint64_t;
using Fill = void (*)(const kernel::Plan&, kernel::Slab&);

static_assert(max_sweep_candidates == kernel::max_candidates);

Fill kernel_named([[maybe_unused]] const std::string& name) {
#ifdef STABLEVOTE_X86
    if (name == "avx512") return kernel::fill_avx512;
    if (name == "avx2") return kernel::fill_avx2;
#endif
    return kernel::fill_portable;
}

// Hands out chunks of planes and takes them back, within the memory limit.
class Pool {
public:
    Pool(std::size_t chunk_planes, std::size_t limit) : chunk_planes(chunk_planes), left_(limit) {}

    Plane* take() {
        std::lock_guard lock(mutex_);
        if (free_.empty()) grow();
        Plane* chunk = free_.back();
        free_.pop_back();
        return chunk;
    }
    void give_back(std::vector<Plane*> chunks) {
        std::lock_guard lock(mutex_);
        free_.insert(free_.end(), chunks.begin(), chunks.end());
    }

    const std::size_t chunk_planes;

private:
    void grow() {
        const std::size_t chunk = chunk_planes * sizeof(Plane);
        const std::size_t wanted = std::max(chunk, std::min(held_ * 3, 16 * Pages::huge));
        const std::size_t count = std::min(wanted, left_) / chunk;
        if (count == 0) throw std::bad_alloc();
        Plane* planes = pages_.emplace_back(count * chunk).as<Plane>();
        left_ -= count * chunk;
        held_ += count * chunk;
        for (std::size_t i = count; i-- > 0;) free_.push_back(planes + i * chunk_planes);
    }

    std::mutex mutex_;
    std::size_t left_, held_ = 0;
    std::vector<Pages> pages_;
    std::vector<Plane*> free_;
};

// The tables behind a kernel::Plan.
struct Tables {
    Tables(const Ranks& ranks, Rule rule, int slab_bits) {
        const int n = ranks.margins.size();
        beats.resize((ranks.top + 2) * n);
        for (int a = 0; a < n; ++a)
            for (int b = 0; b < n; ++b) {
                const Margin rank = ranks.margins(a, b);
                if (a != b) pairs.push_back({std::uint8_t(a), std::uint8_t(b), std::int16_t(rank)});
                if (rank > 0) beats[rank * n + a] |= Word(1) << b;
            }
        for (int i = (ranks.top + 1) * n; i-- > 0;) beats[i] |= beats[i + n];
        std::sort(pairs.begin(), pairs.end(), [](auto x, auto y) { return x.rank > y.rank; });

        const int words = int(pairs.size() + 63) / 64;
        lane_pairs.resize(words * n);
        places.resize(n * n);
        for (std::size_t i = 0; i < pairs.size(); ++i) {
            lane_pairs[i / 64 * n + pairs[i].a] |= Word(pairs[i].b < lane_candidates) << i % 64;
            places[pairs[i].b * n + pairs[i].a] = std::uint16_t(i);
        }
        plan = {n,
                slab_bits,
                rule == Rule::sv ? 0 : INT16_MIN,
                pairs.data(),
                words,
                places.data(),
                lane_pairs.data(),
                beats.data()};
    }

    std::vector<kernel::Pair> pairs;
    std::vector<Word> lane_pairs, beats;
    std::vector<std::uint16_t> places;
    kernel::Plan plan;
};

// Enough slabs to keep threads busy, each small enough to stay in cache.
int slab_bits_for(int n) {
    const int high = n - lane_candidates;
    return std::clamp(high - 10, std::min(high, 6), 11);
}

class Sweep {
public:
    Sweep(const Ranks& ranks, Rule rule, std::size_t memory, Control& control)
        : n_(ranks.margins.size()),
          slab_bits_(slab_bits_for(n_)),
          low_bits_(lane_candidates + slab_bits_),
          tables_(ranks, rule, slab_bits_),
          pool_(block_planes() + 128, memory),
          slabs_(std::size_t(1) << (n_ - low_bits_)),
          control_(control) {
        for (int size = 0; size <= n_ - low_bits_; ++size)
            for (std::uint32_t index = 0; index < slabs_.size(); ++index)
                if (std::popcount(index) == size) order_.push_back(index);
    }

    void run(int threads) {
        control_.progress.done = 0;
        control_.progress.total = Word(1) << n_;
        control_.run_parallel(std::clamp(int(slabs_.size() / 16), 1, threads), failed_, [this] {
            for (std::size_t i; !failed_ && (i = next_++) < order_.size();) fill(order_[i]);
        });
    }

    // Valid after run() for the whole set and the sets with one candidate fewer.
    Members winners(Word set) const {
        const Block& block =
            slabs_[set >> low_bits_].blocks[(set & ((1 << low_bits_) - 1)) >> lane_candidates];
        const int lane = set % kernel::lanes;
        Members found;
        const Plane* plane = block.planes;
        for (Word rest = block.winners; rest; rest &= rest - 1, ++plane)
            if (plane->word[lane / 64] >> lane % 64 & 1) found.push_back(std::countr_zero(rest));
        return found;
    }

private:
    struct Stored {
        std::atomic<bool> ready{false};
        std::atomic<int> readers{0};
        Block* blocks = nullptr;
        std::vector<Plane*> chunks;
    };
    struct Owner {
        Pool& pool;
        Stored& stored;
    };

    std::size_t block_planes() const { return (sizeof(Block) << slab_bits_) / sizeof(Plane) + 1; }

    static void refill(kernel::Slab& slab) {
        auto& [pool, stored] = *static_cast<Owner*>(slab.owner);
        slab.free = stored.chunks.emplace_back(pool.take());
        slab.end = slab.free + pool.chunk_planes;
    }

    void fill(std::uint32_t index) {
        control_.check();
        Stored& stored = slabs_[index];
        Owner owner{pool_, stored};
        kernel::Slab slab{Word(index) << low_bits_, {}, nullptr, nullptr, nullptr, refill, &owner};
        for (std::uint32_t rest = index; rest; rest &= rest - 1) {
            const Stored& child = slabs_[index ^ (rest & -rest)];
            while (!child.ready) {
                if (failed_) return;
                std::this_thread::yield();
            }
            slab.without[low_bits_ + std::countr_zero(rest)] = child.blocks;
        }
        refill(slab);
        stored.blocks = slab.blocks = reinterpret_cast<Block*>(slab.free);
        slab.free += block_planes();
        fill_(tables_.plan, slab);

        stored.readers = n_ - low_bits_ - std::popcount(index);
        stored.ready = true;
        control_.progress.done += Word(1) << low_bits_;
        if (index + 1 == slabs_.size()) return;  // winners() reads the last slab's children
        for (std::uint32_t rest = index; rest; rest &= rest - 1) {
            Stored& child = slabs_[index ^ (rest & -rest)];
            if (--child.readers == 0) pool_.give_back(std::move(child.chunks));
        }
    }

    const int n_, slab_bits_, low_bits_;
    const Fill fill_ = kernel_named(chosen_kernel());
    const Tables tables_;
    Pool pool_;
    std::vector<Stored> slabs_;
    std::vector<std::uint32_t> order_;
    std::atomic<std::size_t> next_{0};
    std::atomic<bool> failed_{false};
    Control& control_;
};

// Candidates with no large victory rarely win or sway a result. With them in the lanes, a block
// has few winners and settles in few scans. The sixth power did best on random margins.
std::vector<int> weakest_first(const Margins& ranks) {
    std::vector<double> strength(ranks.size());
    for (int a = 0; a < ranks.size(); ++a)
        for (int b = 0; b < ranks.size(); ++b) {
            const double victory = std::max(ranks(a, b), 0), cube = victory * victory * victory;
            strength[a] += cube * cube;
        }
    std::vector<int> order = everyone(ranks.size());
    std::stable_sort(order.begin(), order.end(),
                     [&](int a, int b) { return strength[a] < strength[b]; });
    return order;
}

// A block has a fixed number of lane candidates. Extra ones fill it up, and no set that is read
// holds them.
Margins padded(const Margins& margins) {
    const int n = margins.size(), size = std::max(n, lane_candidates);
    std::vector<Margin> cells(size * size);
    for (int a = 0; a < n; ++a) std::copy_n(margins.row(a), n, cells.begin() + a * size);
    return {size, std::move(cells)};
}

}  // namespace

std::vector<std::string> available_kernels() {
    std::vector<std::string> names;
#ifdef STABLEVOTE_X86
    const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                      __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt");
    if (avx2 && __builtin_cpu_supports("avx512f")) names.push_back("avx512");
    if (avx2) names.push_back("avx2");
#endif
    names.push_back("portable");
    return names;
}

std::string chosen_kernel() {
    const auto names = available_kernels();
    const char* wanted = std::getenv("STABLEVOTE_SIMD");
    if (!wanted || !*wanted) return names.front();
    std::string choices;
    for (const auto& name : names) {
        if (name == wanted) return name;
        choices += (choices.empty() ? "" : ", ") + name;
    }
    throw std::invalid_argument("STABLEVOTE_SIMD must name a path that this machine can run: " +
                                choices);
}

double sweep_seconds(int n) { return 6e-5 + std::ldexp(1.1e-9, n); }

double sweep_bytes(int n) { return std::ldexp(0.2, n); }

std::optional<Swept> sweep(const Margins& margins, Rule rule, int threads, std::size_t memory,
                           Control& control) {
    const int n = margins.size();
    if (n > max_sweep_candidates) return std::nullopt;
    Ranks ranks = rank_margins(margins, control);
    const std::vector<int> order = weakest_first(ranks.margins);
    ranks.margins = padded(ranks.margins.induced(order));
    try {
        Sweep table(ranks, rule, memory, control);
        table.run(threads);
        const Word all = (Word(1) << n) - 1;
        Swept swept{pick(order, table.winners(all)), std::vector<Members>(n)};
        for (int b = 0; b < n; ++b)
            swept.without[order[b]] = pick(order, table.winners(all ^ Word(1) << b));
        return swept;
    } catch (const std::bad_alloc&) {
        return std::nullopt;
    }
}

}  // namespace stablevote
