// The election as the search numbers it: strongest candidate first, and margins as ranks.
//
// Every choice that the search is free to make follows this order. Different branches then meet in
// the same sets, which matters more than making the best choice in each.
#pragma once

#include "graph/ranks.hpp"

namespace stablevote {

struct Field {
    Field(const Margins& margins, Rule rule, Control& control);

    int size() const { return ranks.margins.size(); }

    Rule rule;
    std::vector<int> candidate;  // [place]: the caller's number
    std::vector<int> place;      // [candidate]
    Ranks ranks;
};

}  // namespace stablevote
