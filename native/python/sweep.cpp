// The sweep's kernels, and its whole table for tests.
#include "sweep/sweep.hpp"
#include "python/binding.hpp"

namespace stablevote {

void bind_sweep(nb::module_& module) {
    module.def("available_kernels", available_kernels);
    module.def("chosen_kernel", chosen_kernel);
    module.def(
        "sweep_every_set",
        [](Array<const Margin, 2> cells, bool simple, std::string kernel, bool tiles,
           int slab_candidates, int keys, int threads, Array<std::uint64_t, 1> winners) {
            const Margins margins(checked_size(cells.shape(0), cells.shape(1)),
                                  {cells.data(), cells.data() + cells.size()});
            const SweepPlan plan{kernel, tiles, slab_candidates, keys};
            run(INFINITY, nb::none(), [&](Control& control) {
                sweep_every_set(margins, simple ? Rule::ssv : Rule::sv, plan, threads,
                                {winners.data(), winners.size()}, control);
            });
        },
        "margins"_a, "simple"_a, "kernel"_a, "tiles"_a, "slab_candidates"_a, "keys"_a, "threads"_a,
        "winners"_a.noconvert());
}

}  // namespace stablevote
