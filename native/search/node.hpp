// What is known so far about the winners of one set.
#pragma once

#include "graph/bitset.hpp"

namespace stablevote {

template <int W>
struct Node {
    Bitset<W> maybe, sure;   // the winners lie between these
    Bitset<W> twins;         // removing one of these is like removing another member
    std::uint8_t tried = 0;  // bits in the largest budget that the range bound has had here

    bool knows(int q) const { return sure.has(q) || !maybe.has(q); }
    bool knows(const Bitset<W>& asked) const { return !asked.meets(maybe - sure); }

    void narrow(const Bitset<W>& possible) {
        maybe &= possible;
        if (maybe.single()) sure = maybe;  // every set has a winner
    }
    void settle(const Bitset<W>& winners) { maybe = sure = winners; }
};

}  // namespace stablevote
