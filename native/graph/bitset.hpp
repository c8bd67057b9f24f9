// A set of candidates in W machine words.
#pragma once

#include <bit>
#include <cstdint>

#include "graph/margins.hpp"

namespace stablevote {

template <int W>
struct Bitset {
    std::uint64_t word[W] = {};

    static Bitset of(int a) { return Bitset().with(a); }
    static Bitset of(const Members& members) {
        Bitset set;
        for (int a : members) set.add(a);
        return set;
    }

    [[gnu::always_inline]] bool has(int a) const {
        if constexpr (W == 2) return (a < 64 ? word[0] : word[1]) >> (a & 63) & 1;
        return word[index(a)] >> (a & 63) & 1;
    }
    [[gnu::always_inline]] void add(int a) {
        if constexpr (narrow)
            *this |= alone(a);
        else
            word[index(a)] |= std::uint64_t(1) << (a & 63);
    }
    [[gnu::always_inline]] void remove(int a) {
        if constexpr (narrow)
            *this -= alone(a);
        else
            word[index(a)] &= ~(std::uint64_t(1) << (a & 63));
    }
    void assign(int a, bool member) { member ? add(a) : remove(a); }
    [[gnu::always_inline]] Bitset with(int a) const {
        Bitset set = *this;
        set.add(a);
        return set;
    }
    [[gnu::always_inline]] Bitset without(int a) const {
        Bitset set = *this;
        set.remove(a);
        return set;
    }

    [[gnu::always_inline]] Bitset& operator|=(const Bitset& other) {
#pragma GCC unroll 4
        for (int i = 0; i < W; ++i) word[i] |= other.word[i];
        return *this;
    }
    [[gnu::always_inline]] Bitset& operator&=(const Bitset& other) {
#pragma GCC unroll 4
        for (int i = 0; i < W; ++i) word[i] &= other.word[i];
        return *this;
    }
    [[gnu::always_inline]] Bitset& operator-=(const Bitset& other) {
#pragma GCC unroll 4
        for (int i = 0; i < W; ++i) word[i] &= ~other.word[i];
        return *this;
    }
    [[gnu::always_inline]] friend Bitset operator|(Bitset left, const Bitset& right) {
        return left |= right;
    }
    [[gnu::always_inline]] friend Bitset operator&(Bitset left, const Bitset& right) {
        return left &= right;
    }
    [[gnu::always_inline]] friend Bitset operator-(Bitset left, const Bitset& right) {
        return left -= right;
    }
    bool operator==(const Bitset& other) const { return within(other) && other.within(*this); }

    [[gnu::always_inline]] bool meets(const Bitset& other) const {
        std::uint64_t common = 0;
#pragma GCC unroll 4
        for (int i = 0; i < W; ++i) common |= word[i] & other.word[i];
        return common != 0;
    }
    [[gnu::always_inline]] bool within(const Bitset& other) const {
        std::uint64_t outside = 0;
#pragma GCC unroll 4
        for (int i = 0; i < W; ++i) outside |= word[i] & ~other.word[i];
        return outside == 0;
    }
    bool empty() const { return !meets(*this); }
    bool single() const {
        int found = 0;
        for (auto bits : word) found += (bits != 0) + ((bits & (bits - 1)) != 0);
        return found == 1;
    }
    int size() const {
        int total = 0;
        for (auto bits : word) total += ones(bits);
        return total;
    }
    std::uint64_t hash() const {
        std::uint64_t seed = 0;
        for (auto bits : word) {
            seed = (seed ^ bits) * 0x9E3779B97F4A7C15u;
            seed ^= seed >> 29;
        }
        return seed * 0xD6E8FEB86659FD93u;
    }

    // Removing the current member during iteration is safe.
    struct End {};
    struct Iterator {
        const std::uint64_t* words;
        int at;
        std::uint64_t rest;
        int operator*() const { return at * 64 + std::countr_zero(rest); }
        void operator++() {
            rest &= rest - 1;
            settle();
        }
        bool operator!=(End) const { return rest != 0; }
        void settle() {
            if constexpr (W > 1)
                while (!rest && ++at < W) rest = words[at];
        }
    };
    Iterator begin() const {
        Iterator first{word, 0, word[0]};
        first.settle();
        return first;
    }
    End end() const { return {}; }
    int first() const {
        if constexpr (W == 2)
            return word[0] ? std::countr_zero(word[0]) : 64 + std::countr_zero(word[1]);
        return *begin();
    }

    Members members() const {
        Members all;
        for (int a : *this) all.push_back(a);
        return all;
    }

private:
    // A narrow set lives in registers, so long as no word is picked by a variable index. Writing
    // one word to memory and then reading the whole set would stall the processor.
    static constexpr bool narrow = W <= 4;

    [[gnu::always_inline]] static Bitset alone(int a) {
        Bitset set;
#pragma GCC unroll 4
        for (int i = 0; i < W; ++i) set.word[i] = std::uint64_t(index(a) == i) << (a & 63);
        return set;
    }

    // Without the processor's instruction, std::popcount is a library call.
    static int ones(std::uint64_t bits) {
        bits -= bits >> 1 & 0x5555555555555555u;
        bits = (bits & 0x3333333333333333u) + (bits >> 2 & 0x3333333333333333u);
        return int(((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0Fu) * 0x0101010101010101u >> 56);
    }
    static int index(int a) { return W == 1 ? 0 : a >> 6; }
};

}  // namespace stablevote
