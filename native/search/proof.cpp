#include "search/proof.hpp"

#include <bit>
#include <new>

#include "tuning/search.hpp"

namespace stablevote {

namespace {

using Bits = std::vector<std::uint64_t>;

Bits renamed(const Bits& places, const std::vector<int>& candidate) {
    Bits bits((candidate.size() + 63) / 64);
    for (std::size_t i = 0; i < places.size(); ++i)
        for (auto rest = places[i]; rest; rest &= rest - 1) {
            const int a = candidate[64 * i + std::countr_zero(rest)];
            bits[a / 64] |= std::uint64_t(1) << a % 64;
        }
    return bits;
}

}  // namespace

ProofLog::ProofLog(std::size_t most_steps, std::size_t memory)
    : most_steps_(std::min<std::size_t>(most_steps, UINT32_MAX / tuning::log_per_proof)),
      memory_left_(memory) {}

std::uint32_t ProofLog::add(Step step) {
    if (steps_.size() >= most_steps_ * tuning::log_per_proof) throw TooLong();
    // The vector may hold three times its contents while it grows; each part has a heap header.
    constexpr std::size_t overhead = 3 * sizeof(Step) + 4 * 24;
    const std::size_t bytes = overhead + 24 * step.set.size() + 4 * step.uses.size();
    if (bytes > memory_left_) throw std::bad_alloc();
    memory_left_ -= bytes;
    steps_.push_back(std::move(step));
    return std::uint32_t(steps_.size() - 1);
}

Proof ProofLog::trimmed(std::vector<std::uint32_t> conclusion, const std::vector<int>& candidate) {
    std::vector<bool> needed(steps_.size());
    for (auto i : conclusion) needed[i] = true;
    for (std::size_t i = steps_.size(); i-- > 0;)
        if (needed[i])
            for (auto used : steps_[i].uses) needed[used] = true;
    if (std::size_t(std::count(needed.begin(), needed.end(), true)) > most_steps_) throw TooLong();

    Proof proof{{}, {}, std::move(conclusion)};
    std::vector<std::uint32_t> number(steps_.size());
    for (std::size_t i = 0; i < steps_.size(); ++i) {
        if (!needed[i]) continue;
        number[i] = std::uint32_t(proof.steps.size());
        Step& step = proof.steps.emplace_back(std::move(steps_[i]));
        for (Bits* bits : {&step.set, &step.zone, &step.winners}) *bits = renamed(*bits, candidate);
        if (step.pivot >= 0) step.pivot = candidate[step.pivot];
        for (auto& used : step.uses) used = number[used];
    }
    for (auto& i : proof.conclusion) i = number[i];
    return proof;
}

}  // namespace stablevote
