// One attempt to refute every threat to a node's guard. It grows the zone as it goes.
#pragma once

#include <optional>
#include <tuple>

#include "search/node.hpp"

namespace stablevote {

template <int W, class Search>
class Defence {
public:
    using Set = Bitset<W>;

    explicit Defence(Node<W, Search>& node)
        : node_(node),
          search_(node.search_),
          w_(node.w_),
          guard_(node.guard_),
          set_(node.set_),
          open_(node.stacks_.open),
          blocked_(node.stacks_.blocked),
          first_open_(open_.size()),
          first_blocked_(blocked_.size()),
          tie_(expects_tie()),
          least_(guard_.level + tie_),
          winners_(guard_.fact.winners),
          zone_(guard_.zone) {
        for (auto& child : node.children()) child.cited = false;
        // A lazy search does not tell the members of a side apart.
        Set allies = guard_.allies;
        if (node.lazy()) allies |= node.side_of(node.leader_) & node.viable_;
        if (!tie_) winners_ |= node.beating(guard_.bulk, guard_.level, allies);
        symmetric_ = search_.twins().keep_symmetry(set_, node.viable_, zone_);
        rivals_ = node.viable_ - winners_;
        for (int c : rivals_) targets_ |= w_.beats(c, least_).without(c);
    }

    ~Defence() {
        open_.resize(first_open_);
        blocked_.resize(first_blocked_);
    }

    // Empty if the guard changed, more became known about its level, or `last_step` came.
    std::optional<Fact<W>> run(Work last_step) {
        // Only the claim of a tie has threats outside the zone.
        bool outside_listed = !tie_ || guard_.level == w_.top;
        while (w_.meter.steps < last_step) {
            if (zone_.meets(guard_.bulk)) {
                node_.take_bulk(guard_.bulk - zone_, guard_.level, zone_);
                break;
            }
            if (has_grown()) {
                const Set fresh = (zone_ - scanned_) & targets_;
                scanned_ = zone_;
                for (int z : fresh) list_threats(z, w_.beaten_by(z, least_, rivals_));
            } else if (open_.size() > first_open_) {
                if (!refute_next()) break;
            } else if (!outside_listed) {
                list_threats_outside();
                outside_listed = true;
            } else if (add_blockers()) {
                return conclude();
            }
        }
        return std::nullopt;
    }

private:
    using Threat = typename Stacks<W>::Threat;

    bool has_grown() const { return !zone_.within(scanned_); }

    // Then the claim is only that one of the guard's owners wins, which equal pairs do not
    // threaten.
    bool expects_tie() const {
        if (!node_.guard_is_asked()) return false;
        return guard_.matched || (guard_.pivot < 0 && !guard_.fact.only()) || is_crowded();
    }

    // Many rivals may match the guard, and none can beat it.
    bool is_crowded() const {
        const Set rivals = node_.viable_ - guard_.fact.winners;
        if (rivals.size() < search_.thresholds().least_crowd) return false;
        int crowd = 0;
        for (int c : rivals) {
            if (w_.beats(c, guard_.level + 1).without(c).meets(set_)) return false;
            crowd += w_.beats(c, guard_.level).without(c).meets(set_);
        }
        return crowd >= search_.thresholds().least_crowd;
    }

    // Sorts the pairs from `rivals` to z: refuted by a child, refuted by a blocker, or open.
    void list_threats(int z, Set rivals) {
        rivals.remove(z);
        if (node_.opened_.has(z))
            for (auto& [removed, cited, fact] : node_.children())
                if (removed == z && fact.only() && !rivals.within(fact.winners)) {
                    rivals &= fact.winners;
                    zone_ |= fact.zone;
                    cited = true;
                }
        const Set rest = set_.without(z);
        for (int c : rivals)
            if (node_.viability_.viable_without(c, z, rest)) {
                search_.prefetch(rest);
                return open_.push_back({z, rivals});
            }
        if (!rivals.empty()) blocked_.push_back({z, rivals});
    }

    // Without z one of ours still wins, so a rival must outdo all their pairs, if these are sure to
    // be critical.
    void list_threats_outside() {
        for (int z : set_ - zone_) {
            const Margin ours = w_.least_over(winners_, z);
            const bool is_sure = ours >= 0 && !winners_.has(z);
            const Margin least = is_sure ? std::max(least_, ours + 1) : least_;
            if (least > w_.top) continue;
            const Set threats = w_.beaten_by(z, least, set_ - winners_).without(z);
            outsiders_ |= threats - node_.viable_;
            list_threats(z, threats & node_.viable_);
        }
    }

    // False if the defence must start again.
    bool refute_next() {
        if (const int b = node_.better_pivot(); b >= 0) return !node_.try_pair(node_.leader_, b);
        const auto [z, rivals] = take_threat();
        const Set contenders = rivals.meets(node_.asked_) ? rivals & node_.asked_ : rivals;
        if (node_.open_child(z, contenders, node_.leader_)) return false;
        if (!node_.children().back().fact.winners.within(contenders)) {
            list_threats(z, rivals);
            return true;
        }
        // They tie with the guard. As its allies, they must beat the bulk too.
        const Set bulk = node_.beaten_by_all(guard_.allies, guard_.level, guard_.bulk);
        if (bulk != guard_.bulk && !guard_.matched) node_.take_bulk(bulk, guard_.level, {});
        return false;
    }

    // The largest, which is the likeliest to stand, and then the removal of the weakest. One that
    // another thread is at work on comes last.
    Threat take_threat() {
        auto urgency = [&](const Threat& threat) {
            Margin largest = -w_.top;
            for (int c : threat.rivals) largest = std::max(largest, w_(c, threat.removed));
            return std::tuple(!search_.is_busy(set_.without(threat.removed)), largest,
                              threat.removed);
        };
        const auto first = open_.begin() + std::ptrdiff_t(first_open_);
        std::iter_swap(std::ranges::max_element(first, open_.end(), {}, urgency), open_.end() - 1);
        const Threat threat = open_.back();
        open_.pop_back();
        return threat;
    }

    // Blockers come last, since the children's zones often supply them. False if the zone grew.
    bool add_blockers() {
        Viability<W>& viability = node_.viability_;
        for (int d : zone_) settled_ |= viability.doomed_by(d);
        if (const Set unsettled = set_ - node_.viable_ - winners_ - settled_; !unsettled.empty()) {
            Set threatening = outsiders_ & unsettled;
            for (int z : zone_) threatening |= w_.beaten_by(z, least_, unsettled).without(z);
            for (int c : threatening) {
                viability.add_blocker(c, set_, zone_);
                settled_.add(c);
                if (has_grown()) return false;
            }
        }
        while (blocked_.size() > first_blocked_ && !has_grown()) {
            const auto [z, rivals] = blocked_.back();
            blocked_.pop_back();
            for (int c : rivals) viability.add_blocker(c, set_.without(z), zone_, z);
            symmetric_ &= !search_.twins().any_in(set_);
        }
        return !has_grown();
    }

    Fact<W> conclude() {
        INVARIANT(node_.one_sided(winners_) && zone_.within(set_) && !zone_.meets(guard_.bulk));
        const bool grows = guard_.pivot < 0;
        ++w_.meter[grows ? Event::growths : Event::guards];
        w_.meter[Event::ties] += tie_;

        Fact<W> fact{set_, zone_, winners_, std::uint16_t(node_.leader_),
                     tie_ ? Claim::some : Claim::only};
        const bool may_use_path = guard_.level < 0 && search_.twins().any_in(set_);
        fact.symmetric = symmetric_ && guard_.fact.symmetric && !may_use_path;
        for (const auto& child : node_.children())
            fact.symmetric &= !child.cited || child.fact.symmetric;
        if (search_.logs())
            search_.log(fact, grows ? Inference::grow : Inference::guard, guard_.pivot, uses());
        split(fact);
        return fact;
    }

    std::vector<std::uint32_t> uses() const {
        std::vector<std::uint32_t> steps{guard_.fact.step};
        for (const auto& child : node_.children())
            if (child.cited && child.fact.step != steps[0]) steps.push_back(child.fact.step);
        return steps;
    }

    // A set either holds z or does not. If the child without z agrees, the zone needs no z.
    void split(Fact<W>& fact) {
        for (const auto& [z, cited, child] : node_.children()) {
            const bool agrees = child.winners.within(fact.winners) && (child.only() || tie_);
            if (!fact.zone.has(z) || !agrees || !child.zone.within(fact.zone)) continue;
            fact.zone.remove(z);
            fact.symmetric &= child.symmetric;
            ++w_.meter[Event::splits];
            if (search_.logs()) search_.log(fact, Inference::split, z, {fact.step, child.step});
        }
    }

    Node<W, Search>& node_;
    Search& search_;
    const Graph<W>& w_;
    const typename Node<W, Search>::Guard& guard_;
    const Set& set_;
    std::vector<Threat>& open_;
    std::vector<Threat>& blocked_;
    const std::size_t first_open_, first_blocked_;

    const bool tie_;
    const Margin least_;  // of a threat
    Set winners_, zone_;
    Set rivals_, targets_;  // the viable among the rest, and whom they beat by enough
    Set scanned_;           // the part of the zone whose threats are listed
    Set settled_;           // those known to have a blocker in the zone
    Set outsiders_;         // blocked candidates with a threat outside the zone
    bool symmetric_ = false;
};

}  // namespace stablevote
