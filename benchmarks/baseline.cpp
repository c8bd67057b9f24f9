// The baseline: the paper's method. Plain memoised recursion, one byte per subset, distinct margins.
// Reads "RULE N" and the matrix from standard input; prints the winner and the seconds taken.
#include <algorithm>
#include <chrono>
#include <cstdint>
#include <iostream>
#include <string>
#include <vector>

namespace {

struct Pair {
    int margin, a, b;
    std::uint64_t both;
};

int n, w[40][40];
bool simple;
std::vector<Pair> pairs;
std::vector<std::uint8_t> memo;  // the winner plus one

bool has_path(std::uint64_t set, int a, int b, int least) {
    std::uint64_t reached = 1ull << a;
    for (std::uint64_t pending = reached; pending && !(reached >> b & 1);) {
        const int x = __builtin_ctzll(pending);
        pending &= pending - 1;
        for (std::uint64_t rest = set & ~reached; rest; rest &= rest - 1)
            if (w[x][__builtin_ctzll(rest)] >= least) reached |= rest & -rest, pending |= rest & -rest;
    }
    return reached >> b & 1;
}

// If a wins without b, only b can defeat a. Testing just that spares the baseline most of SV's cost.
int winner(std::uint64_t set) {
    if (memo[set]) return memo[set] - 1;
    int found = __builtin_ctzll(set);
    if (set & (set - 1))
        for (const Pair& pair : pairs) {
            if ((set & pair.both) != pair.both || winner(set ^ 1ull << pair.b) != pair.a) continue;
            if (!simple && pair.margin < 0 && !has_path(set, pair.a, pair.b, -pair.margin)) continue;
            found = pair.a;
            break;
        }
    memo[set] = found + 1;
    return found;
}

}  // namespace

int main() {
    std::string rule;
    std::cin >> rule >> n;
    simple = rule == "ssv";
    for (int a = 0; a < n; ++a)
        for (int b = 0; b < n; ++b) {
            std::cin >> w[a][b];
            if (a != b) pairs.push_back({w[a][b], a, b, 1ull << a | 1ull << b});
        }
    const auto start = std::chrono::steady_clock::now();
    std::sort(pairs.begin(), pairs.end(), [](const Pair& x, const Pair& y) { return x.margin > y.margin; });
    memo.resize(1ull << n);
    const int found = winner((1ull << n) - 1);
    std::cout << found << ' ' << std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}
