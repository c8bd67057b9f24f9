// What polynomial time tells about a tournament: the Smith set and the defeats.
#pragma once

#include "graph/margins.hpp"
#include "run/control.hpp"

namespace stablevote {

// The smallest set whose members all beat everyone outside it. Alone in it: the Condorcet winner.
Members smith_set(const Margins& margins);

// [a * n + b] is set if b defeats a: b beats a, and no path from a to b is at least as strong.
std::vector<bool> defeats(const Margins& margins, Control& control);

}  // namespace stablevote
