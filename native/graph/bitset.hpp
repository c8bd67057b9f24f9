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

    bool has(int a) const { return word[index(a)] >> (a & 63) & 1; }
    void add(int a) { word[index(a)] |= std::uint64_t(1) << (a & 63); }
    void remove(int a) { word[index(a)] &= ~(std::uint64_t(1) << (a & 63)); }
    void assign(int a, bool member) { member ? add(a) : remove(a); }
    Bitset with(int a) const {
        Bitset set = *this;
        set.add(a);
        return set;
    }
    Bitset without(int a) const {
        Bitset set = *this;
        set.remove(a);
        return set;
    }

    Bitset& operator|=(const Bitset& other) {
        for (int i = 0; i < W; ++i) word[i] |= other.word[i];
        return *this;
    }
    Bitset& operator&=(const Bitset& other) {
        for (int i = 0; i < W; ++i) word[i] &= other.word[i];
        return *this;
    }
    Bitset& operator-=(const Bitset& other) {
        for (int i = 0; i < W; ++i) word[i] &= ~other.word[i];
        return *this;
    }
    friend Bitset operator|(Bitset left, const Bitset& right) { return left |= right; }
    friend Bitset operator&(Bitset left, const Bitset& right) { return left &= right; }
    friend Bitset operator-(Bitset left, const Bitset& right) { return left -= right; }
    bool operator==(const Bitset& other) const { return within(other) && other.within(*this); }

    bool meets(const Bitset& other) const {
        std::uint64_t common = 0;
        for (int i = 0; i < W; ++i) common |= word[i] & other.word[i];
        return common != 0;
    }
    bool within(const Bitset& other) const {
        std::uint64_t outside = 0;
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

    // Iteration reads a word when it gets there: removing the current member is safe.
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
    int first() const { return *begin(); }
    int last() const {
        int at = W - 1;
        while (at > 0 && !word[at]) --at;
        return at * 64 + 63 - std::countl_zero(word[at]);
    }

    Members members() const {
        Members all;
        for (int a : *this) all.push_back(a);
        return all;
    }

private:
    // Without the processor's instruction, std::popcount is a library call.
    static int ones(std::uint64_t bits) {
        bits -= bits >> 1 & 0x5555555555555555u;
        bits = (bits & 0x3333333333333333u) + (bits >> 2 & 0x3333333333333333u);
        return int(((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0Fu) * 0x0101010101010101u >> 56);
    }
    static int index(int a) { return W == 1 ? 0 : a >> 6; }
};

}  // namespace stablevote
