// Margins replaced by their ranks: both rules depend only on the order and sign of margins.
#pragma once

#include "graph/margins.hpp"
#include "run/control.hpp"

namespace stablevote {

struct Ranks {
    Margins margins;  // zero stays zero; the positive margins become 1..top, with no gaps
    Margin top;
    bool distinct;  // no two pairs share a margin, and none is zero
};

Ranks rank_margins(const Margins& margins, Control& control);

}  // namespace stablevote
