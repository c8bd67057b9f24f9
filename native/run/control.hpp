// The time limit, interruption and progress of one call into the engine.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <thread>

namespace stablevote {

// What ended a call early.
enum class Limit { none, time, memory, steps, interrupt };

// Thrown at a limit or on interruption. What the tables hold stays true.
struct Stopped {};

struct Progress {
    std::atomic<std::uint64_t> done{0};   // subsets visited or swept
    std::atomic<std::uint64_t> total{0};  // subsets to sweep; 0 during a search
};

class Control {
public:
    // Called about every 50 ms, only on the thread that made the Control. False stops the work.
    using Observer = std::function<bool(const Progress&)>;

    explicit Control(double seconds, Observer observer = {});
    // A stop of `outer` stops this one too.
    Control(double seconds, Control& outer);

    // Throws Stopped when the work must end. Any thread may call it.
    void check();
    // The first reason given is the one that is kept.
    void stop(Limit reason = Limit::interrupt);
    Limit stopped_by() const { return stopped_by_; }

    // Runs `job` on this thread and on threads - 1 others, and rethrows the first failure.
    // A failure sets `failed`, so that the other threads can leave early.
    void run_parallel(int threads, std::atomic<bool>& failed, const std::function<void()>& job);
    // Runs `job` on a thread with a stack of its own, since the caller's may be tiny.
    void run_deep(std::size_t stack_bytes, const std::function<void()>& job);

    Progress progress;

private:
    using Clock = std::chrono::steady_clock;
    bool must_stop();

    double seconds_;
    Observer observer_;
    Control* outer_ = nullptr;
    Clock::time_point start_ = Clock::now(), reported_ = start_;
    std::thread::id owner_ = std::this_thread::get_id();
    std::atomic<Limit> stopped_by_{Limit::none};
};

}  // namespace stablevote
