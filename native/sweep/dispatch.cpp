#include "sweep/dispatch.hpp"

#include <cstdlib>
#include <stdexcept>

#include "sweep/sweep.hpp"
#include "tuning/sweep.hpp"

namespace stablevote {

std::vector<std::string> available_kernels() {
    std::vector<std::string> names;
#ifdef STABLEVOTE_X86
    const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                      __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt");
    if (avx2 && __builtin_cpu_supports("avx512f")) names.push_back("avx512");
    if (avx2) names.push_back("avx2");
#endif
    names.push_back("portable");
    return names;
}

std::string chosen_kernel() {
    const auto names = available_kernels();
    const char* wanted = std::getenv("STABLEVOTE_SIMD");
    if (!wanted || !*wanted) return names.front();
    std::string choices;
    for (const auto& name : names) {
        if (name == wanted) return name;
        choices += (choices.empty() ? "" : ", ") + name;
    }
    throw std::invalid_argument("STABLEVOTE_SIMD must name a path that this machine can run: " +
                                choices);
}

sweeping::Kernels sweeping::kernels_named(const std::string& name) {
    const auto names = available_kernels();
    if (std::find(names.begin(), names.end(), name) == names.end())
        throw std::invalid_argument("this machine cannot run the kernel " + name);
#ifdef STABLEVOTE_X86
    if (name == "avx512") {
        // The first processors with AVX-512 have no shuffle across a whole register.
        const bool shuffles =
            __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vbmi");
        if (!shuffles) return {planes::fill_avx512, tiles::fill_avx2, tuning::avx2_tiles_from};
        return {planes::fill_avx512, tiles::fill_avx512, tuning::avx512_tiles_from};
    }
    if (name == "avx2") return {planes::fill_avx2, tiles::fill_avx2, tuning::avx2_tiles_from};
#endif
    return {planes::fill_portable, nullptr, 1};
}

}  // namespace stablevote
