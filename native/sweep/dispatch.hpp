// Picks among the kernels, which are built once for each instruction set.
#pragma once

#include <string>

#include "sweep/planes/kernel.hpp"
#include "sweep/tiles/kernel.hpp"

namespace stablevote::sweeping {

struct Kernels {
    planes::Kernel planes;
    tiles::Kernel tiles;  // null where there is no quick byte shuffle
    double tiles_from;    // the share of cyclic triples above which tiles are quicker
};

// `name` is one of available_kernels(). Any other throws.
Kernels kernels_named(const std::string& name);

}  // namespace stablevote::sweeping
