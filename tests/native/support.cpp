#include "support.hpp"

#include <bit>

#include "io/tally.hpp"

namespace stablevote::tests {

namespace {

// Ballots that stray from one common order by a random amount: leaders, also-rans and ties.
Margins from_voters(int n, int voters) {
    std::vector<std::uint16_t> marks;
    std::vector<std::int64_t> starts{0}, weights(voters, 1), support(n * n), ranked(n);
    const int spread = 2 + below(3 * n);
    for (int voter = 0; voter < voters; ++voter) {
        std::vector<std::pair<int, int>> places;
        for (int a = 0; a < n; ++a) places.emplace_back(a + below(spread), a);
        std::sort(places.begin(), places.end());
        for (int i = 0; i < n; ++i)
            marks.push_back(places[i].second |
                            (i && places[i].first == places[i - 1].first ? 0x8000 : 0));
        starts.push_back(marks.size());
    }
    Control control(INFINITY);
    tally(marks, starts.data(), weights, n, support.data(), ranked.data(), control);
    std::vector<Margin> cells(n * n);
    for (int i = 0; i < n * n; ++i) cells[i] = Margin(support[i] - support[i % n * n + i / n]);
    return {n, cells};
}

// The paper's seven candidates on whom SV and SSV differ, with noise, others, and a new order.
Margins near_the_example(int n) {
    const Margins others = from_margins(n, 44, below(2) ? n : 7);
    std::vector<Margin> cells(others.row(0), others.row(0) + n * n);
    const char* pairs = "dggadefddccefabddafbacbaebcbbggcfgcfefaege";
    for (int i = 0; i < 21; ++i) {
        const int a = pairs[2 * i] - 'a', b = pairs[2 * i + 1] - 'a';
        cells[a * n + b] = 2 * (i + 1) + (below(4) ? 0 : below(5) - 2);
        cells[b * n + a] = -cells[a * n + b];
    }
    std::vector<int> order = everyone(n);
    std::shuffle(order.begin(), order.end(), random_bits);
    return Margins(n, cells).induced(order);
}

// Two leaders, then three kinds of others who beat each other in a ring, by distinct margins. As
// in the reduction, few are viable, and under SSV it takes the survivors test to tell.
Margins with_guards(int n) {
    const int level[4][4] = {{0, 6, -1, -2}, {0, 0, 5, 4}, {0, 0, 0, 3}, {0, 0, 0, 0}};
    auto kind = [](int a) { return a < 2 ? 0 : 1 + a % 3; };
    std::vector<Margin> cells(n * n);
    for (int a = 0; a < n; ++a)
        for (int b = a + 1; b < n; ++b) {
            const int low = std::min(kind(a), kind(b)), high = std::max(kind(a), kind(b));
            const int group = low == 1 && high > 1 && below(2) ? 1 - high * 2 : level[low][high];
            const Margin margin = 1000 * group + below(999) - 499;
            cells[a * n + b] = kind(a) == low ? margin : -margin;
            cells[b * n + a] = -cells[a * n + b];
        }
    return {n, cells};
}

// A few leaders who are level with each other, and a rest that they see in few ways.
Margins with_twins(int n) {
    const int leaders = 2 + below(2), least = below(2), spread = below(2);
    const Margins others = from_margins(n, 1 + below(2), n);
    std::vector<Margin> cells(others.row(0), others.row(0) + n * n);
    for (int a = 0; a < leaders; ++a)
        for (int b = a + 1; b < n; ++b) {
            cells[a * n + b] = b < leaders ? spread * (below(3) - 1) : least + 2 * below(2);
            cells[b * n + a] = -cells[a * n + b];
        }
    return {n, cells};
}

}  // namespace

Margins from_margins(int n, int range, int leaders) {
    std::vector<Margin> cells(n * n);
    const int gap = below(range + 2);
    for (int a = 0; a < n; ++a)
        for (int b = a + 1; b < n; ++b) {
            cells[a * n + b] =
                a < leaders && b >= leaders ? gap + below(3) : below(2 * range + 1) - range;
            cells[b * n + a] = -cells[a * n + b];
        }
    return {n, cells};
}

Margins any_election(int n) {
    if (n > 2 && below(6) == 0) {  // with clones
        std::vector<int> copied(n);
        for (int& a : copied) a = below(n - 2);
        return any_election(n - 2).induced(copied);
    }
    if (n >= 8 && below(5) == 0) return with_guards(n);
    if (n >= 5 && below(5) == 0) return with_twins(n);
    if (n >= 7 && below(3) == 0) return near_the_example(n);
    if (below(3) == 0) return from_voters(n, 2 + below(6));
    return from_margins(n, below(3) ? 1 + below(4) : 100000, below(2) ? n : 2 + below(4));
}

bool defeated(const Margins& w, unsigned set, int a) {
    for (int b = 0; b < w.size(); ++b) {
        if (!(set >> b & 1) || w(b, a) <= 0) continue;
        unsigned reached = 1u << a;
        for (unsigned before = 0; before != reached;) {
            before = reached;
            for (int x = 0; x < w.size(); ++x)
                for (int y = 0; reached >> x & 1 && y < w.size(); ++y)
                    reached |= set & unsigned(w(x, y) >= w(b, a)) << y;
        }
        if (!(reached >> b & 1)) return true;
    }
    return false;
}

std::vector<unsigned> by_definition(const Margins& w, Rule rule) {
    std::vector<unsigned> winners(1u << w.size());
    for (unsigned set = 1; set < winners.size(); ++set) {
        winners[set] = set;
        Margin best = INT32_MIN;
        for (int a = 0; a < w.size(); ++a)
            for (int b = 0; b < w.size(); ++b) {
                if (!(set >> b & 1) || !(winners[set ^ 1u << b] >> a & 1) || w(a, b) < best)
                    continue;
                if (rule == Rule::sv && defeated(w, set, a)) continue;
                winners[set] = (w(a, b) == best ? winners[set] : 0) | 1u << a;
                best = w(a, b);
            }
    }
    return winners;
}

Members members_of(unsigned set) {
    Members members;
    for (; set; set &= set - 1) members.push_back(std::countr_zero(set));
    return members;
}

}  // namespace stablevote::tests
