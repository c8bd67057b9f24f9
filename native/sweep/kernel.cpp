// Computes the winners of a block of sets at once, one bit per set and candidate. Built once for
// each instruction set, with KERNEL_NAME and KERNEL_BYTES (the register width) set by the build.
//
// Only a winner of S - b can have a critical pair at b, and a block has few winners. So few pairs
// are listed at all. They are scanned by falling margin, and each claims the open lanes in which
// it is critical. Pairs of one margin see the same open lanes, which is all that ties need.
//
// A pair that removes a lane candidate reads the block's own result. The first scan leaves such
// pairs out and gives a guess; rescans follow until nothing changes. A lane depends only on lanes
// with fewer members, so the fixed point is unique and is the true result. More pairs leave fewer
// lanes open, so a pair that claims nothing in the first scan is dropped, and whoever wins no lane
// of the guess wins none in the end.
#include "sweep/kernel.hpp"

#if KERNEL_BYTES > 16
#include <immintrin.h>
#endif

namespace stablevote::kernel {

namespace {

using Word = std::uint64_t;
typedef Word Vector __attribute__((vector_size(KERNEL_BYTES), may_alias));
typedef Word Unaligned __attribute__((vector_size(KERNEL_BYTES), may_alias, aligned(8)));
constexpr int vector_words = KERNEL_BYTES / 8;
constexpr int vectors = sizeof(Plane) / KERNEL_BYTES;
constexpr int strip = 128 / KERNEL_BYTES;  // vectors that are rescanned together, in registers

constexpr Word bit(int c) { return Word(1) << c; }
constexpr Word lane_set = bit(lane_candidates) - 1;
int lowest(Word set) { return __builtin_ctzll(set); }
bool several(Word set) { return set & (set - 1); }

Vector* parts(Plane& plane) { return reinterpret_cast<Vector*>(plane.word); }
const Vector* parts(const Plane& plane) { return reinterpret_cast<const Vector*>(plane.word); }

bool any(Vector lanes) {
#if KERNEL_BYTES == 64
    return _mm512_test_epi64_mask(__m512i(lanes), __m512i(lanes));
#elif KERNEL_BYTES == 32
    return !_mm256_testz_si256(__m256i(lanes), __m256i(lanes));
#else
    return lanes[0] | lanes[1];
#endif
}

// Plain assignment compiles to narrow moves, which stall the wide loads that follow.
template <int count, class Source>
__attribute__((always_inline)) inline bool assign(Vector* target, Source source) {
    Vector seen{};
#pragma GCC unroll 16
    for (int i = 0; i < count; ++i) seen |= target[i] = source(i);
    return any(seen);
}
auto reading(const Vector* source) {
    return [source](int i) { return source[i]; };
}
constexpr auto nothing = [](int) { return Vector{}; };

struct Constants {
    Plane all{}, holding[lane_candidates + 1]{};  // the last holds every lane
    Word supersets[64]{};                         // of a lane, within its word
    constexpr Constants() {
        for (int lane = 0; lane < lanes; ++lane) {
            all.word[lane / 64] |= bit(lane % 64);
            for (int c = 0; c <= lane_candidates; ++c)
                if ((lane | lanes) >> c & 1) holding[c].word[lane / 64] |= bit(lane % 64);
        }
        for (int lane = 0; lane < 64; ++lane)
            for (int other = lane; other < 64; other = (other + 1) | lane)
                supersets[lane] |= bit(other);
    }
};
constexpr Constants constants;

bool reaches(const Word* beats, Word set, int a, int b) {
    Word reached = beats[a] & set;
    for (Word pending = reached; pending && !(reached >> b & 1);) {
        const Word gained = beats[lowest(pending)] & set & ~reached;
        reached |= gained;
        pending = (pending & (pending - 1)) | gained;
    }
    return reached >> b & 1;
}

// Clears the lanes of `won` in which b defeats a. A path in a set is a path in its supersets, so
// the smallest and the largest set of a range of lanes mostly settle the whole range.
__attribute__((noinline)) void drop_defeated(Word* won, int words, const Word* beats, Word least,
                                             int a, int b) {
    least |= bit(b);
    if (reaches(beats, least, a, b)) return;
    const bool some_path = reaches(beats, least | (words * 64 - 1), a, b);
    for (int i = 0; i < words; ++i) {
        if (!won[i]) continue;
        if (!some_path || !reaches(beats, least | i << 6 | 63, a, b)) won[i] = 0;
        for (Word rest = won[i]; rest; rest &= rest - 1) {
            const int lane = lowest(rest);
            if (reaches(beats, least | i << 6 | lane, a, b))
                rest &= ~constants.supersets[lane] | bit(lane);
            else
                won[i] &= ~bit(lane);
        }
    }
}

// The lanes in which a wins without b are (source << shift) & mask. For a lane candidate b that
// moves a's own plane up by 2^b lanes: an offset and a shift, since a switch would mispredict.
struct Step {
    const Word* source;
    const Word* mask;
    Word shift;
    Pair pair;
};

// One pass over `count` vectors of a block, from vector `at`.
template <int count>
class Scan {
public:
    Scan(const Plan& plan, Word high, int at, const Plane& undecided)
        : plan_(plan), high_(high), at_(at) {
        unsettled_ = assign<count>(left_, reading(parts(undecided) + at));
    }

    // False once every lane is decided and no pair of the deciding margin is left.
    bool goes_on(const Pair& pair) const { return unsettled_ || pair.rank == rank_; }

    // Gives `pair` the open lanes in which it is critical. True if there are any.
    template <class Source>
    __attribute__((always_inline)) bool claim(Vector* result, const Pair& pair,
                                              Source won_without) {
        if (pair.rank != rank_) assign<count>(open_, reading(left_));
        rank_ = pair.rank;
        Vector won[count];
        bool claims = assign<count>(won, [&](int i) { return open_[i] & won_without(i); });
        // If a wins S - b, only b can defeat a in S, so only a lost pair needs a defeat test.
        if (__builtin_expect(pair.rank < plan_.test_below, 0) && claims) {
            Plane tested;
            assign<count>(parts(tested), reading(won));
            drop_defeated(tested.word, count * vector_words, plan_.beats - pair.rank * plan_.n,
                          high_ | at_ * vector_words * 64, pair.a, pair.b);
            claims = assign<count>(won, reading(parts(tested)));
        }
        assign<count>(result, [&](int i) { return result[i] | won[i]; });
        unsettled_ = assign<count>(left_, [&](int i) { return left_[i] & ~won[i]; });
        return claims;
    }

private:
    const Plan& plan_;
    const Word high_;
    const int at_;
    Vector left_[count], open_[count] = {};  // undecided now, and before the current margin
    bool unsettled_;
    int rank_ = INT16_MAX;
};

class Filler {
public:
    Filler(const Plan& plan, Slab& slab) : plan_(plan), slab_(slab) {}

    void fill() {
        for (Word index = 0; index < bit(plan_.slab_bits); ++index)
            slab_.blocks[index] = solve(index);
    }

private:
    Block solve(Word index) {
        high_ = slab_.fixed | index << lane_candidates;
        for (int i = 0; i < plan_.words; ++i) list_[i] = 0;
        Word contenders = 0;
        for (Word rest = slab_.fixed; rest; rest &= rest - 1)
            contenders |= list_pairs(lowest(rest), slab_.without[lowest(rest)][index]);
        for (Word rest = index; rest; rest &= rest - 1)
            contenders |=
                list_pairs(lane_candidates + lowest(rest), slab_.blocks[index ^ (rest & -rest)]);

        const Word winners = first_scan(contenders);
        if (!several(winners)) return {winners, &constants.all};
        list_steps(winners);
        for (int at = 0; at < vectors; at += strip)
            while (rescan(at, winners)) {
            }
        return keep(winners);
    }

    // Lists the pairs (a, b) in which a wins some lane of the child without b.
    Word list_pairs(int b, const Block child) {
        const Plane* plane = child.planes;
        for (Word rest = child.winners; rest; rest &= rest - 1) {
            const unsigned place = plan_.places[b * plan_.n + lowest(rest)];
            list_[place / 64] |= bit(place % 64);
            source_[place] = plane++;
        }
        return child.winners;
    }

    // A singleton has no pair, and wins all the same. Returns the candidates that stand alone
    // in some lane, and leaves in `undecided_` the lanes that pairs must decide.
    Word settle_singletons() {
        assign<vectors>(parts(undecided_), reading(parts(constants.all)));
        const Word alone = high_ == 0 ? lane_set : several(high_) ? 0 : high_;
        for (Word rest = alone; rest; rest &= rest - 1) {
            const Word lane = rest & -rest & lane_set;
            assign<vectors>(parts(won(lowest(rest))), nothing);
            won(lowest(rest)).word[lane / 64] = bit(lane % 64);
            undecided_.word[lane / 64] &= ~bit(lane % 64);
            undecided_.word[0] &= ~bit(0);
        }
        return alone;
    }

    // Scans the listed pairs, and keeps listed only those that claim a lane. Returns who wins.
    Word first_scan(Word contenders) {
        for (Word rest = contenders; rest; rest &= rest - 1)
            assign<vectors>(parts(won(lowest(rest))), nothing);
        Word winners = settle_singletons();
        Scan<vectors> scan(plan_, high_, 0, undecided_);
        for (scanned_ = 0; scanned_ < plan_.words && scan.goes_on(plan_.pairs[scanned_ * 64]);
             ++scanned_) {
            Word useful = 0;
            for (Word rest = list_[scanned_]; rest; rest &= rest - 1) {
                const int place = scanned_ * 64 + lowest(rest);
                const Pair pair = plan_.pairs[place];
                if (!scan.goes_on(pair)) break;
                const Word claims =
                    scan.claim(parts(won(pair.a)), pair, reading(parts(*source_[place])));
                useful |= claims << lowest(rest);
                winners |= claims << pair.a;
            }
            list_[scanned_] = useful;
        }
        return winners;
    }

    void list_steps(Word winners) {
        Step* step = steps_;
        for (int i = 0; i < scanned_; ++i) {
            Word listed = list_[i];
            for (Word rest = winners; rest; rest &= rest - 1)
                listed |= plan_.lane_pairs[i * plan_.n + lowest(rest)];
            for (; listed; listed &= listed - 1) {
                const int place = i * 64 + lowest(listed);
                const Pair pair = plan_.pairs[place];
                const Word distance = bit(pair.b) & lane_set;
                const Word* sources[2] = {
                    reinterpret_cast<const Word*>(source_[place]),
                    reinterpret_cast<const Word*>(&won(pair.a)) - distance / 64};
                *step++ = {sources[distance != 0], constants.holding[lowest(distance | lanes)].word,
                           distance % 64, pair};
            }
        }
        end_ = step;
    }

    // Scans one strip again, with the strips below it final. True if that changed it.
    bool rescan(int at, Word winners) {
        for (Word rest = winners; rest; rest &= rest - 1)
            assign<strip>(fresh_[lowest(rest)], [&](int i) {
                return parts(won(lowest(rest)))[at + i] & ~parts(undecided_)[at + i];
            });
        Scan<strip> scan(plan_, high_, at, undecided_);
        for (const Step* step = steps_; step != end_ && scan.goes_on(step->pair); ++step)
            scan.claim(fresh_[step->pair.a], step->pair, [&](int i) {
                return reinterpret_cast<const Unaligned*>(step->source)[at + i] << step->shift &
                       reinterpret_cast<const Vector*>(step->mask)[at + i];
            });
        Vector changed{};
        for (Word rest = winners; rest; rest &= rest - 1) {
            Vector* old = parts(won(lowest(rest))) + at;
            assign<strip>(old, [&](int i) {
                changed |= old[i] ^ fresh_[lowest(rest)][i];
                return fresh_[lowest(rest)][i];
            });
        }
        return any(changed);
    }

    Block keep(Word winners) {
        if (slab_.end - slab_.free < __builtin_popcountll(winners)) slab_.refill(slab_);
        Block block{0, slab_.free};
        for (Word rest = winners; rest; rest &= rest - 1) {
            const bool wins =
                assign<vectors>(parts(*slab_.free), reading(parts(won(lowest(rest)))));
            slab_.free += wins;
            block.winners |= Word(wins) << lowest(rest);
        }
        return block;
    }

    // A step may read half a plane before its own, so the first plane is a spare.
    Plane& won(int a) { return won_[a + 1]; }

    static constexpr int max_pairs = max_candidates * max_candidates;
    const Plan plan_;
    Slab& slab_;
    Word high_ = 0;  // the candidates that every lane of the block holds
    Word list_[max_pairs / 64];
    int scanned_ = 0;  // words of the list
    const Plane* source_[max_pairs] = {};
    Step steps_[max_pairs];
    const Step* end_ = steps_;
    Plane undecided_, won_[1 + max_candidates] = {};
    Vector fresh_[max_candidates][strip];
};

}  // namespace

// On the heap: a Filler is too large for a small thread stack.
void KERNEL_NAME(const Plan& plan, Slab& slab) {
    struct Owner {
        Filler* filler;
        ~Owner() { delete filler; }
    } owner{new Filler(plan, slab)};
    owner.filler->fill();
}

}  // namespace stablevote::kernel
