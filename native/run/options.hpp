// What the user chose, for the life of a solver.
#pragma once

#include "graph/margins.hpp"
#include "run/meter.hpp"

namespace stablevote {

enum class Method { automatic, search, sweep };

struct Options {
    Rule rule = Rule::sv;
    Method method = Method::automatic;
    std::size_t memory = std::size_t(1) << 30;  // for the tables
    int threads = 1;
    Work steps = unlimited;
    tuning::Thresholds thresholds = {};
};

}  // namespace stablevote
