#include "graph/structure.hpp"

#include <limits>
#include <numeric>
#include <span>

namespace stablevote {

namespace {

struct Edge {
    Margin margin;
    std::uint16_t from, to;
};

// An edge is a defeat unless its ends are strongly connected by edges at least as strong. This
// finds, for all edges at once, whether they are: split the edges at a middle margin, find the
// components of the stronger half, and recurse into the components and on the graph between them.
class DefeatFinder {
public:
    DefeatFinder(int n, Control& control)
        : n_(n), control_(control), group_(everyone(n)), found_(std::size_t(n) * n) {}

    std::vector<bool> run(std::span<Edge> edges) {
        // Edges outside every cycle are defeats; the rest join up at some margin from 1 up.
        const std::size_t cyclic = split_off_cycles(edges, 1);
        for (const Edge& edge : edges.subspan(cyclic)) mark(edge);
        settle(edges.first(cyclic), 1, std::numeric_limits<Margin>::max());
        return std::move(found_);
    }

private:
    void mark(const Edge& edge) { found_[std::size_t(edge.to) * n_ + edge.from] = true; }

    int group(int a) {
        while (group_[a] != a) a = group_[a] = group_[group_[a]];
        return a;
    }

    // The ends of each edge join at a margin in [low, high]; all that joins higher is one group.
    void settle(std::span<Edge> edges, Margin low, Margin high) {
        if (edges.empty()) return;
        const Margin middle = pivot(edges, low, high);
        if (middle == low) {
            for (const Edge& edge : edges) {
                if (edge.margin > low) mark(edge);
                group_[group(edge.from)] = group(edge.to);
            }
            return;
        }
        const std::size_t joined = split_off_cycles(edges, middle);
        // Weaker edges inside a component are no defeats and add no path.
        auto strong_end = std::partition(edges.begin(), edges.begin() + joined,
                                         [&](const Edge& edge) { return edge.margin >= middle; });
        settle({edges.begin(), strong_end}, middle, high);
        settle(edges.subspan(joined), low, middle - 1);
    }

    // A median of the margins in (low, high], or `low` if there are none. Stronger edges count as
    // `high`: they are present throughout the range.
    static Margin pivot(std::span<Edge> edges, Margin low, Margin high) {
        std::vector<Margin> sample;
        for (std::size_t stride : {edges.size() / 31 + 1, std::size_t(1)}) {
            for (std::size_t i = 0; i < edges.size(); i += stride)
                if (edges[i].margin > low && edges[i].margin <= high)
                    sample.push_back(edges[i].margin);
            if (!sample.empty()) break;
        }
        if (sample.empty()) return low;
        std::nth_element(sample.begin(), sample.begin() + sample.size() / 2, sample.end());
        return sample[sample.size() / 2];
    }

    // Moves to the front the edges whose ends are strongly connected at `least`, and counts them.
    std::size_t split_off_cycles(std::span<Edge> edges, Margin least) {
        control_.check();
        std::vector<int> node(n_, -1);
        int nodes = 0;
        for (int a = 0; a < n_; ++a)
            if (group(a) == a) node[a] = nodes++;
        for (int a = 0; a < n_; ++a) node[a] = node[group(a)];

        std::vector<std::size_t> start(nodes + 2);
        for (const Edge& edge : edges) start[node[edge.from] + 2] += edge.margin >= least;
        std::partial_sum(start.begin(), start.end(), start.begin());
        std::vector<std::uint16_t> targets(start.back());
        for (const Edge& edge : edges)
            if (edge.margin >= least)
                targets[start[node[edge.from] + 1]++] = std::uint16_t(node[edge.to]);

        const std::vector<int> component = components(nodes, start, targets);
        control_.check();
        return std::partition(edges.begin(), edges.end(),
                              [&](const Edge& edge) {
                                  return component[node[edge.from]] == component[node[edge.to]];
                              }) -
               edges.begin();
    }

    // Tarjan's algorithm, without recursion.
    static std::vector<int> components(int nodes, const std::vector<std::size_t>& start,
                                       const std::vector<std::uint16_t>& targets) {
        std::vector<int> component(nodes, -1), seen(nodes), low(nodes), open, path;
        std::vector<std::size_t> next(start.begin(), start.begin() + nodes);
        int clock = 0;
        auto enter = [&](int x) {
            seen[x] = low[x] = ++clock;
            open.push_back(x);
            path.push_back(x);
        };
        for (int root = 0; root < nodes; ++root) {
            if (!seen[root]) enter(root);
            while (!path.empty()) {
                const int x = path.back();
                if (next[x] < start[x + 1]) {
                    const int y = targets[next[x]++];
                    if (!seen[y])
                        enter(y);
                    else if (component[y] < 0)
                        low[x] = std::min(low[x], seen[y]);
                    continue;
                }
                path.pop_back();
                if (low[x] < seen[x])
                    low[path.back()] = std::min(low[path.back()], low[x]);
                else
                    for (; component[x] < 0; open.pop_back()) component[open.back()] = x;
            }
        }
        return component;
    }

    const int n_;
    Control& control_;
    std::vector<int> group_;
    std::vector<bool> found_;
};

}  // namespace

// Whoever has the most wins, with ties as halves, is in the Smith set, and so is anyone whom a
// member fails to beat.
Members smith_set(const Margins& margins) {
    const int n = margins.size();
    int best = 0, best_score = -n;
    for (int a = 0; a < n; ++a) {
        int score = 0;
        for (int b = 0; b < n; ++b) score += (margins(a, b) > 0) - (margins(a, b) < 0);
        if (score > best_score) best = a, best_score = score;
    }
    Members smith{best}, outside = everyone(n);
    std::erase(outside, best);
    for (std::size_t i = 0; i < smith.size(); ++i)
        std::erase_if(outside, [&](int b) {
            const bool joins = margins(smith[i], b) <= 0;
            if (joins) smith.push_back(b);
            return joins;
        });
    std::sort(smith.begin(), smith.end());
    return smith;
}

std::vector<bool> defeats(const Margins& margins, Control& control) {
    const std::size_t n = margins.size();
    std::vector<Edge> edges;
    edges.reserve(n * (n - 1) / 2);
    for (std::size_t a = 0; a < n; ++a) {
        if (a % 256 == 255) control.check();
        for (std::size_t b = 0; b < n; ++b)
            if (margins(a, b) > 0)
                edges.push_back({margins(a, b), std::uint16_t(a), std::uint16_t(b)});
    }
    return DefeatFinder(int(n), control).run(edges);
}

}  // namespace stablevote
