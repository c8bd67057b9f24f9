// Fills a slab of tiles: a byte for each set, for elections with no equal margins. Built once for
// each instruction set, with KERNEL_NAME and KERNEL_BYTES (the register width) set by the build.
//
// With no ties, S - b has one winner a. So each member b offers one pair, (a, b), and the highest
// critical one decides S. The highest pairs have one-byte keys, in their order. One shuffle turns a
// tile of winners into the keys of their pairs, and one maximum then serves 64 sets.
//
// The pairs that remove a lane candidate are *inner*: they read the tile itself. A lane depends
// only on lanes with fewer members, so just one tile obeys the rule in every lane, and any way of
// finding such a tile is sound. There are four, each for what the one before leaves:
//
// 1. Inner pairs seldom change a winner, and few tiles are distinct. So the outer pairs give a
//    guess, which is looked up among the tiles seen before. What its inner pairs would do was
//    worked out then, and one comparison shows that they change nothing.
// 2. The rule is applied to the guess until nothing changes, and the lost pairs that decide a lane
//    get their defeat test.
// 3. Where a lane is decided by a pair too low for a key, a second run of keys comes in.
// 4. Lanes that fail the test, or are below the second run too, follow the plain rule one by one.
#include "sweep/tiles/vectors.hpp"

namespace stablevote::sweeping::tiles {

namespace {

constexpr Tile nobody{};

template <int banks>
class Filler {
public:
    Filler(const Order& order, const Draft& draft)
        : order_(order), draft_(draft), hash_shift_(64 - (draft.candidates - lane_candidates)) {
        assign_keys(lower_, assign_keys(upper_, order.n));
        // An empty slot of the hash table names tile 0. Until there is one, nothing may match it.
        store(draft.tiles[0], all(255));
        store(draft.needs[0], all(255));
    }

    std::uint32_t fill() {
        for (index_ = 0; index_ < bit(draft_.candidates - min_slab_candidates); ++index_)
            solve_row();
        return tiles_used_;
    }

private:
    using Best = tiles::Best<banks>;

    // Gives keys to the pairs from `place` on, and returns the first that is left without. Pairs
    // with a candidate who is in no set of the slab need none.
    int assign_keys(Keys& keys, int place) const {
        const Word present = draft_.fixed | (bit(draft_.candidates) - 1);
        const Order order = order_;
        int key = draft_.keys, doubtful = key;
        for (; key && place < order.n * order.n; ++place) {
            const Pair pair = order.pairs[place];
            const int used = present >> pair.a & present >> pair.b & 1;
            keys.of[pair.b].lane[byte_of(pair.a)] = std::uint8_t(key * used);
            keys.winners[key] = byte_of(pair.a);
            keys.places[key] = Place(place);
            key -= used;
            if (place < order.first_tested) doubtful = key;
        }
        keys.doubtful = doubtful;
        return place;
    }

    static std::uint8_t byte_of(int candidate) { return std::uint8_t(candidate + 1); }
    Number* row() const { return draft_.rows[index_].tile; }
    Word set_of(int at, int lane) const {
        return draft_.fixed | index_ << min_slab_candidates | at << lane_candidates | lane;
    }

    // Calls visit(b, row, tiles) with the row that lacks b, for each b that the whole row holds.
    template <class Visit>
    __attribute__((always_inline)) void for_other_rows(Visit visit) const {
        const Word index = index_;
        for (Word rest = draft_.fixed; rest; rest &= rest - 1) {
            const Slab& slab = draft_.without[lowest(rest)];
            visit(lowest(rest), slab.rows[slab.row_at[index]].tile, slab.tiles);
        }
        // The row just before this one comes last, since it may not be finished with yet.
        for (Word rest = index; rest;) {
            const int top = 63 - __builtin_clzll(rest);
            rest ^= bit(top);
            visit(min_slab_candidates + top, draft_.rows[index ^ bit(top)].tile, draft_.tiles);
        }
    }

    // Calls visit(b, tile) with the tile that lacks b, for the outer pairs of the tile at `at`.
    template <class Visit>
    __attribute__((always_inline)) void for_other_tiles(int at, Visit visit) const {
        for_other_rows(
            [&](int b, const Number* row, const Tile* tiles) { visit(b, tiles[row[at]]); });
        each<row_candidates>([&](int c) {
            visit(lane_candidates + c, at >> c & 1 ? draft_.tiles[row()[at ^ 1 << c]] : nobody);
        });
    }

    __attribute__((flatten)) void solve_row() {
        Bytes solved[row_tiles];
        each<row_tiles / batch>([&](int turn) {
            const int first = turn * batch;
            Best outer[batch];
            for_other_rows([&](int b, const Number* row, const Tile* tiles) {
                each<batch>(
                    [&](int i) { outer[i].offer(load(tiles + row[first + i]), upper_.of[b]); });
            });
            each<batch>([&](int i) {
                const int at = first + i;
                each<row_candidates>([&](int c) {
                    if (at >> c & 1)
                        outer[i].offer(solved[at ^ 1 << c], upper_.of[lane_candidates + c]);
                });
                solved[at] = solve_tile(at, outer[i]);
            });
        });
    }

    // Way 1.
    Bytes solve_tile(int at, Best outer) {
        const Bytes guess = outer.winners(upper_);
        Number number = draft_.latest[hash(guess) >> hash_shift_];
        if (__builtin_expect(
                passes(guess, load(draft_.tiles + number), outer.key, load(draft_.needs + number)),
                1)) {
            row()[at] = number;
            return guess;
        }
        row()[at] = number = settle(at, outer);
        return load(draft_.tiles + number);
    }

    // The least outer key with which each lane of `winners` obeys the rule, given that the outer
    // pair elects that winner too. If the highest inner pair is sure to be critical and elects the
    // same, any key will do. Otherwise the outer pair must be above it, and sure to be critical.
    // Keys stop at 254, so that one more still fits a byte.
    Bytes needs_of(Bytes winners, Best inner) const {
        const Bytes sure = all(upper_.doubtful + 1), above = larger(plus_one(inner.key), sure);
        const Bytes if_same = if_equal(larger(inner.key, sure), inner.key, all(0), above);
        return if_equal(inner.winners(upper_), winners, if_same, above);
    }

    static Best inner_pairs(Bytes winners, const Keys& keys) {
        Best best;
        each<lane_candidates>([&](int b) { best.offer(without(winners, b), keys.of[b]); });
        return best;
    }

    static Best merged(Best outer, const Best& inner) {
        outer.merge(inner);
        return outer;
    }

    // Way 2. Each round settles at least one more size of set.
    __attribute__((noinline, flatten)) Number settle(int at, Best outer) {
        for (Bytes winners = outer.winners(upper_);;) {
            const Best inner = inner_pairs(winners, upper_), best = merged(outer, inner);
            if (const Bytes next = best.winners(upper_); !equal(next, winners)) {
                winners = next;
            } else if (all_critical(at, best.key)) {
                return keep(winners, inner);
            } else {
                winners = settle_doubts(at, outer, winners);
                return keep(winners, inner_pairs(winners, upper_));
            }
        }
    }

    // Whether every lane has a key of the upper run, and its pair is not a defeat.
    bool all_critical(int at, Bytes key) const {
        return !lanes_up_to(key, all(upper_.doubtful)) ||
               (!lanes_equal(key, all(0)) && !failing(at, key, upper_, ~Word(0)));
    }

    // Way 3. Tests are slow and nearly always passed, so they wait until the tile is at rest. Once
    // one has failed, they are part of every round.
    __attribute__((noinline, flatten)) Bytes settle_doubts(int at, Best outer,
                                                           Bytes winners) const {
        Best outer_low;
        for_other_tiles(
            at, [&](int b, const Tile& tile) { outer_low.offer(load(&tile), lower_.of[b]); });
        for (bool testing = false;;) {
            const Best high = merged(outer, inner_pairs(winners, upper_));
            const Best low = merged(outer_low, inner_pairs(winners, lower_));
            Bytes next = if_equal(high.key, all(0), low.winners(lower_), high.winners(upper_));
            testing |= equal(next, winners);
            if (testing) {
                const Word is_low = lanes_equal(high.key, all(0));
                if (const Word failed = failing(at, high.key, upper_, ~is_low) |
                                        failing(at, low.key, lower_, is_low))
                    next = solve_lanes(at, next, failed);
                if (equal(next, winners)) return winners;
            }
            winners = next;
        }
    }

    // The lanes of `among` whose key stands for no pair, or for a defeat.
    Word failing(int at, Bytes key, const Keys& keys, Word among) const {
        Word failed = lanes_equal(key, all(0)) & among;
        Tile tile;
        store(tile, key);
        for (Word rest = lanes_up_to(key, all(keys.doubtful)) & among & ~failed; rest;) {
            const int lane = lowest(rest);
            if (cancelled(order_, order_.pairs[keys.places[tile.lane[lane]]], set_of(at, lane))) {
                // A path in a set is a path in its supersets.
                rest &= ~(word_tables.supersets[lane] & lanes_equal(key, all(tile.lane[lane])));
            } else {
                failed |= bit(lane);
                rest ^= bit(lane);
            }
        }
        return failed;
    }

    // Way 4.
    __attribute__((noinline)) Bytes solve_lanes(int at, Bytes winners, Word wanted) const {
        Tile own;
        store(own, winners);
        for (; wanted; wanted &= wanted - 1) {
            const int lane = lowest(wanted);
            const Word set = set_of(at, lane);
            int best = order_.n * order_.n;
            std::uint8_t winner = set && !several(set) ? byte_of(lowest(set)) : 0;
            auto offer = [&](int b, std::uint8_t byte) {
                if (!byte) return;
                const int place = order_.places[b << candidate_bits | (byte - 1)];
                if (place < best &&
                    (place < order_.first_tested || cancelled(order_, order_.pairs[place], set))) {
                    best = place;
                    winner = byte;
                }
            };
            for_other_tiles(at, [&](int b, const Tile& tile) { offer(b, tile.lane[lane]); });
            for (Word rest = lane; rest; rest &= rest - 1)
                offer(lowest(rest), own.lane[lane ^ bit(lowest(rest))]);
            own.lane[lane] = winner;
        }
        return load(&own);
    }

    // The tile is written, and kept if it is new: a branch would be hard to predict.
    Number keep(Bytes winners, Best inner) {
        Number& latest = draft_.latest[hash(winners) >> hash_shift_];
        const unsigned old = latest, used = tiles_used_;
        const bool is_new = !equal(winners, load(draft_.tiles + old));
        store(draft_.tiles[used], winners);
        store(draft_.needs[used], needs_of(winners, inner));
        tiles_used_ = used + is_new;
        return latest = Number(old + (used - old) * is_new);
    }

    Keys upper_{}, lower_{};
    const Order order_;
    const Draft draft_;
    const int hash_shift_;  // leaves the bits of a hash that index `latest`
    std::uint32_t tiles_used_ = 0;
    Word index_ = 0;  // of the row being solved
};

}  // namespace

std::uint32_t KERNEL_NAME(const Order& order, const Draft& draft) {
#if KERNEL_BYTES == 32
    // Bytes run from 0 to n, and a bank holds 16.
    if (order.n < 32) return Filler<2>(order, draft).fill();
#endif
    return Filler<3>(order, draft).fill();
}

}  // namespace stablevote::sweeping::tiles
