// Seeded elections with and without ties, and the plain definition to check them by.
#pragma once

#include <cmath>
#include <random>

#include "solver.hpp"

namespace stablevote::tests {

inline std::mt19937 random_bits(1);

inline int below(int bound) { return int(random_bits() % unsigned(bound)); }

void expect(bool holds, const char* what, int round);

// Candidates from `leaders` on lose to those before, by margins that may be large.
Margins from_margins(int n, int range, int leaders);
// One of several kinds, which between them make every shortcut fire.
Margins any_election(int n);

bool defeated(const Margins& w, unsigned set, int a);
// [set]: its winners, both as bits.
std::vector<unsigned> by_definition(const Margins& w, Rule rule);
Members members_of(unsigned set);

void check_cores(int round);
// Each adds to `effort` the shortcuts that it used.
void check_blocks(int round, Effort& effort);
void check_facts(int round, Effort& effort);

}  // namespace stablevote::tests
