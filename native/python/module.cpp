// The module stablevote._native.
#include "python/binding.hpp"

NB_MODULE(_native, module) {
    stablevote::bind_bulk(module);
    stablevote::bind_cells(module);
    stablevote::bind_resampling(module);
    stablevote::bind_solver(module);
    stablevote::bind_sweep(module);
}
