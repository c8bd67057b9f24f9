// Fills a slab of planes: a bit for each set and winner, for any election. Built once for each
// instruction set, with KERNEL_NAME and KERNEL_BYTES (the register width) set by the build.
//
// Only a winner of S - b can have a critical pair at b, and a block has few winners. So few pairs
// are listed at all. They are scanned by falling margin, and each claims the open lanes in which
// it is critical. Pairs of one margin see the same open lanes, which is all that ties need.
//
// The pairs that remove a lane candidate are *inner*: they read the block itself. The first scan
// leaves them out and gives a guess; rescans follow until nothing changes. A lane depends only on
// lanes with fewer members, so the fixed point is unique and is the true result.
//
// More pairs leave fewer lanes open. So a pair that claims nothing in the first scan is dropped, as
// is every pair below the margin at which that scan closed its last lane. And whoever wins no lane
// of the guess wins none in the end, as the smallest such lane would be won by an outer pair.
#include "sweep/planes/vectors.hpp"
#include "tuning/sweep.hpp"

namespace stablevote::sweeping::planes {

namespace {

constexpr Word lane_set = bit(lane_candidates) - 1;
// Vectors that are rescanned together, in registers. The upper half of a block then starts from a
// lower half that is final, and needs fewer rounds.
constexpr int strip = vectors / 2;

// A set of places, as bits.
struct alignas(64) PlaceSet {
    Word word[place_words];

    Vector* parts() { return reinterpret_cast<Vector*>(word); }
    void clear() {
        each<place_words / vector_words>([&](int i) { parts()[i] = Vector{}; });
    }
    void add(unsigned place) { word[place / 64] |= bit(place % 64); }
};

// The lanes in which a wins without b are (source << shift) & mask. For a lane candidate b that
// moves a's own plane up by 2^b lanes: an offset and a shift, since a switch would mispredict.
struct alignas(32) Step {
    const Word* source;
    const Vector* mask;
    Word shift;
    Pair pair;
};

// Clears the lanes of `won` in which the pair's loss is a defeat. A path in a set is a path in its
// supersets, so the smallest and the largest set of a range of lanes mostly settle the whole range.
__attribute__((noinline)) void drop_defeated(Word* won, int words, const Order& order, Pair pair,
                                             Word least) {
    if (cancelled(order, pair, least)) return;
    const bool some_path = cancelled(order, pair, least | (words * 64 - 1));
    for (int i = 0; i < words; ++i) {
        if (!won[i]) continue;
        if (!some_path || !cancelled(order, pair, least | i << 6 | 63)) won[i] = 0;
        for (Word rest = won[i]; rest; rest &= rest - 1) {
            const int lane = lowest(rest);
            if (cancelled(order, pair, least | i << 6 | lane))
                rest &= ~word_tables.supersets[lane] | bit(lane);
            else
                won[i] &= ~bit(lane);
        }
    }
}

class Filler {
public:
    Filler(const Order& order, Draft& draft)
        : order_(order), places_(order.n * order.n), draft_(draft) {
        for (int a = 0; a < order.n; ++a) {
            clear(won(a));
            clear(fresh_[a]);
            inner_pairs_[a].clear();
            planes_[a] = draft.fixed >> a & 1 ? draft.without[a].planes : draft.planes;
        }
        clear(won(-1));
        for (int place = 0; place < places_; ++place) {
            const Pair pair = order.pairs[place];
            const Word distance = pair.a == pair.b ? 0 : bit(pair.b) & lane_set;
            steps_[place] = {reinterpret_cast<const Word*>(&won(pair.a)) - distance / 64,
                             parts(tables.holding[lowest(distance | lanes)]), distance % 64, pair};
            inner_pairs_[pair.a].word[place / 64] |= Word(distance != 0) << place % 64;
        }
        steps_[nowhere] = {nullptr, nullptr, 0, {0, 0, INT16_MIN}};
        draft.planes[0] = tables.holding[lane_candidates];
        draft.planes_used = 1;
        draft.starts[0] = 0;
    }

    void fill() {
        for (Word index = 0; index < bit(draft_.candidates - lane_candidates); ++index)
            solve(index);
    }

private:
    __attribute__((flatten)) void solve(Word index) {
        high_ = draft_.fixed | index << lane_candidates;
        // Every set has a winner, so a lone contender wins them all.
        if (const Word contenders = gather_entries(index); several(high_) && !several(contenders))
            return keep_lone(index, lowest(contenders));
        list_outer_pairs();
        const Word winners = guess();
        if (!several(winners)) {
            clear(won(lowest(winners)));
            return keep_lone(index, lowest(winners));
        }
        list_steps(winners);
        for (int at = 0; at < vectors; at += strip)
            while (rescan(at, winners)) {
            }
        keep(index, winners);
    }

    // Copies the entries of the blocks with one candidate fewer into one run, which a single loop
    // can then read. Returns several candidates if those blocks have several winners between them.
    Word gather_entries(Word index) {
        typedef Entry Batch __attribute__((vector_size(4 * entry_batch), may_alias, aligned(4)));
        Entry* end = gathered_;
        Word contenders = 0;
        auto gather = [&](int b, const std::uint32_t* starts, const Entry* entries) {
            const Entry *from = entries + starts[0], *last = entries + starts[1] - 1;
            contenders |= bit(*from % bit(candidate_bits)) | bit(*last % bit(candidate_bits));
            Entry* to = end;
            end += last + 1 - from;
            do {
                *reinterpret_cast<Batch*>(to) =
                    *reinterpret_cast<const Batch*>(from) | Entry(b << candidate_bits);
                from += entry_batch;
            } while ((to += entry_batch) < end);
        };
        for (Word rest = draft_.fixed; rest; rest &= rest - 1) {
            const Slab& child = draft_.without[lowest(rest)];
            gather(lowest(rest), child.starts + index, child.entries);
        }
        for (Word rest = index; rest; rest &= rest - 1)
            gather(lane_candidates + lowest(rest), draft_.starts + (index ^ bit(lowest(rest))),
                   draft_.entries);
        gathered_end_ = end;
        return contenders;
    }

    void list_outer_pairs() {
        listed_.clear();
        auto list = [&](unsigned place, const Plane& source) {
            listed_.add(place);
            steps_[place].source = source.word;
        };
        const Place* places = order_.places;
        for (const Entry *entry = gathered_, *end = gathered_end_; entry != end; ++entry) {
            const unsigned pair = *entry % bit(plane_shift);
            const Plane& source = planes_[pair >> candidate_bits][*entry >> plane_shift];
            list(places[pair], source);
            each<sizeof(Plane) / 64>([&](int i) { __builtin_prefetch(source.word + 8 * i); });
        }
        if (several(high_)) return;
        for (Word rest = high_ ? high_ : lane_set; rest; rest &= rest - 1)
            list(lowest(rest), tables.alone[lowest((rest & lane_set) | lanes)]);
    }

    // The first scan. Leaves its result in won(), and returns who wins a lane of it.
    Word guess() {
        Vector left[vectors], open[vectors];  // undecided now, and before the current margin
        each<vectors>([&](int i) { open[i] = left[i] = ~Vector{}; });
        Word winners = 0;
        int rank = INT16_MAX;
        bool unsettled = true;
        auto goes_on = [&](const Pair& pair) { return unsettled || pair.rank == rank; };
        Place* useful = useful_;
        for (int word = 0; 64 * word < places_ && goes_on(order_.pairs[64 * word]);) {
            Place* end = turns_;
            do end = spell(listed_.word[word], 64 * word, end);
            while (64 * ++word < places_ && end < turns_ + tuning::pairs_spelt_at_once);

            for (const Place* place = turns_; place != end; ++place) {
                const Step step = steps_[*place];
                if (!goes_on(step.pair)) break;
                if (step.pair.rank != rank) each<vectors>([&](int i) { open[i] = left[i]; });
                rank = step.pair.rank;
                Vector claimed[vectors];
                const Vector* source = reinterpret_cast<const Vector*>(step.source);
                each<vectors>([&](int i) { claimed[i] = open[i] & source[i]; });
                if (__builtin_expect(*place >= order_.first_tested, 0))
                    test<vectors>(claimed, step.pair, 0);
                const Word claims = any<vectors>(claimed);
                winners |= claims << step.pair.a;
                *useful = *place;
                useful += claims;
                each<vectors>([&](int i) {
                    parts(won(step.pair.a))[i] |= claimed[i];
                    left[i] &= ~claimed[i];
                });
                unsettled = any<vectors>(left);
            }
        }
        useful_end_ = useful;
        depth_ = unsettled ? places_ : order_.rank_ends[useful[-1]];
        return winners;
    }

    // Merges the outer pairs that claimed a lane with the winners' inner pairs.
    void list_steps(Word winners) {
        Vector inner[place_words / vector_words] = {};
        for (Word rest = winners; rest; rest &= rest - 1)
            each<place_words / vector_words>(
                [&](int i) { inner[i] |= inner_pairs_[lowest(rest)].parts()[i]; });
        each<place_words / vector_words>([&](int i) { listed_.parts()[i] = inner[i]; });
        for (const Place* place = useful_; place != useful_end_; ++place) listed_.add(*place);
        listed_.word[depth_ / 64] &= bit(depth_ % 64) - 1;
        Place* end = turns_;
        for (int word = 0; word <= depth_ / 64; ++word)
            end = spell(listed_.word[word], 64 * word, end);
        *end = nowhere;
    }

    // Scans one strip again, with the strips below it final. True if that changed it.
    __attribute__((noinline, flatten)) bool rescan(int at, Word winners) {
        Vector open[strip], claimed[strip];
        each<strip>([&](int i) { open[i] = ~Vector{}; });
        if (!high_ && !at) open[0][0] = ~bit(0);  // nobody wins the empty set
        auto claim = [&](const Step& step) {
            const Unaligned* source = reinterpret_cast<const Unaligned*>(step.source) + at;
            each<strip>(
                [&](int i) { claimed[i] = open[i] & source[i] << step.shift & step.mask[at + i]; });
        };
        auto award = [&](int a, Vector* closed) {
            Vector* result = parts(fresh_[a]) + at;
            each<strip>([&](int i) {
                result[i] |= claimed[i];
                closed[i] &= ~claimed[i];
            });
        };
        auto rank_at = [&](const Place* place) { return steps_[*place].pair.rank; };
        const int first_tested = order_.first_tested, halfway = (order_.n + places_) / 2;
        for (const Place* place = turns_;;) {
            // A pair in the upper half is not lost, so it needs no test. Most have a margin of
            // their own, and lanes are mostly still open.
            for (; *place < halfway && rank_at(place) != rank_at(place + 1); ++place) {
                claim(steps_[*place]);
                award(steps_[*place].pair.a, open);
            }
            if (*place == nowhere || !any<strip>(open)) break;
            Vector left[strip];
            each<strip>([&](int i) { left[i] = open[i]; });
            for (const int rank = rank_at(place); rank_at(place) == rank; ++place) {
                const Step& step = steps_[*place];
                claim(step);
                if (*place >= first_tested) test<strip>(claimed, step.pair, at);
                award(step.pair.a, left);
            }
            each<strip>([&](int i) { open[i] = left[i]; });
        }

        Vector changed{};
        for (Word rest = winners; rest; rest &= rest - 1) {
            Vector *old = parts(won(lowest(rest))) + at, *fresh = parts(fresh_[lowest(rest)]) + at;
            each<strip>([&](int i) {
                changed |= old[i] ^ fresh[i];
                old[i] = fresh[i];
                fresh[i] = Vector{};
            });
        }
        return any(changed);
    }

    // The defeat test, on `count` vectors from vector `at`.
    template <int count>
    void test(Vector* claimed, Pair pair, int at) const {
        if (!any<count>(claimed)) return;
        Plane tested;
        each<count>([&](int i) { parts(tested)[i] = claimed[i]; });
        drop_defeated(tested.word, count * vector_words, order_, pair,
                      high_ | at * vector_words * 64);
        each<count>([&](int i) { claimed[i] = parts(tested)[i]; });
    }

    void keep_lone(Word index, int winner) {
        draft_.entries[draft_.starts[index]] = winner;
        draft_.starts[index + 1] = draft_.starts[index] + 1;
    }

    // Each plane is written, and kept if it is new: a branch would be hard to predict.
    void keep(Word index, Word winners) {
        std::uint32_t end = draft_.starts[index], used = draft_.planes_used;
        Plane* planes = draft_.planes;
        for (Word rest = winners; rest; rest &= rest - 1) {
            Plane& plane = won(lowest(rest));
            std::uint32_t& latest = draft_.latest[hash(plane) >> (32 - draft_.hash_bits)];
            const std::uint32_t old = latest;
            Vector seen{}, differ{};
            each<vectors>([&](int i) {
                const Vector part = parts(plane)[i];
                seen |= part;
                differ |= part ^ parts(planes[old])[i];
                parts(planes[used])[i] = part;
            });
            clear(plane);
            const std::uint32_t is_new = any(differ);
            latest = old + (used - old) * is_new;
            used += is_new;
            draft_.entries[end] = latest << plane_shift | lowest(rest);
            end += any(seen);
        }
        draft_.starts[index + 1] = end;
        draft_.planes_used = used;
    }

    // A step may read half a plane before its own, so the first plane is a spare.
    Plane& won(int a) { return won_[a + 1]; }

    static constexpr int nowhere = max_places;  // ends `turns_`
    const Order order_;
    const int places_;
    Draft& draft_;
    const Plane* planes_[max_swept];   // by b, those of the slab that has the block without b
    PlaceSet inner_pairs_[max_swept];  // by their winner
    Step steps_[max_places + 1];       // by place

    Word high_ = 0;  // the candidates that every lane of the block holds
    Entry gathered_[max_places + entry_batch];
    const Entry* gathered_end_ = gathered_;
    PlaceSet listed_;
    Place turns_[max_places + 9];   // the places to scan, in order
    Place useful_[max_places + 1];  // those that claimed a lane in the first scan
    const Place* useful_end_ = useful_;
    int depth_ = 0;                                // no pair from this place on can claim a lane
    Plane won_[1 + max_swept], fresh_[max_swept];  // zero between blocks
};

}  // namespace

// On the heap: a Filler is too large for a small thread stack. Nothing in it throws.
void KERNEL_NAME(const Order& order, Draft& draft) {
    Filler* filler = new Filler(order, draft);
    filler->fill();
    delete filler;
}

}  // namespace stablevote::sweeping::planes
