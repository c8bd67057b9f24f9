// What the search learns. A fact speaks of a whole range of sets: every T with zone ⊆ T ⊆ set.
#pragma once

#include "graph/bitset.hpp"
#include "search/proof.hpp"

namespace stablevote {

// How a search goes about a set. On one election any of them may be a thousand times quicker than
// the others. Each uses only its own facts, since another's zones would lead it astray.
enum class Style : std::uint8_t {
    thorough,  // finds who wins, which answers every later question about the set
    bold,      // finds only which side wins, and stands by a guard that serves the whole side
    wary,      // the same, but drops that guard for a better one at the first threat
};

template <int W>
struct Fact {
    using Set = Bitset<W>;

    Set set, zone, winners;
    std::uint16_t leader = 0;  // the likeliest of `winners`
    Claim claim = Claim::only;
    std::uint8_t style : 2 = 0;  // the Style that found it
    std::uint8_t worth : 5 = 0;  // the number of bits in the steps that it cost
    bool symmetric : 1 = false;  // it stays true when twins are swapped; see twins.hpp
    std::uint32_t step = 0;      // its place in the proof log, if one is kept

    static constexpr int most_worth = 31;

    bool only() const { return claim == Claim::only; }
    bool covers(const Set& other) const { return int(zone.within(other)) & other.within(set); }

    // Whether it tells if one of `asked` wins `other`, which it covers.
    bool answers(const Set& other, const Set& asked) const {
        const Set present = winners & other;
        return present.within(asked) || (only() && !present.meets(asked));
    }
};

}  // namespace stablevote
