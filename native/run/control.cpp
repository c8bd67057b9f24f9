#include "run/control.hpp"

#include <pthread.h>

#include <future>
#include <mutex>
#include <new>
#include <system_error>
#include <vector>

namespace stablevote {

namespace {
constexpr std::chrono::milliseconds report_interval{50};
}

Control::Control(double seconds, Observer observer)
    : seconds_(seconds), observer_(std::move(observer)) {}

Control::Control(double seconds, Control& outer) : seconds_(seconds), outer_(&outer) {}

void Control::stop(Limit reason) {
    Limit running = Limit::none;
    stopped_by_.compare_exchange_strong(running, reason);
}

bool Control::must_stop() {
    if (stopped_by_ != Limit::none) return true;
    const std::chrono::duration<double> elapsed = Clock::now() - start_;
    if (elapsed.count() >= seconds_) stop(Limit::time);
    if (outer_ && outer_->must_stop()) stop(outer_->stopped_by());
    if (observer_ && std::this_thread::get_id() == owner_ &&
        Clock::now() - reported_ >= report_interval) {
        if (!observer_(progress)) stop();
        reported_ = Clock::now();
    }
    return stopped_by_ != Limit::none;
}

void Control::check() {
    if (must_stop()) throw Stopped();
}

void Control::run_parallel(int threads, std::atomic<bool>& failed,
                           const std::function<void()>& job) {
    std::exception_ptr failure;
    auto guarded = [&] {
        try {
            job();
        } catch (...) {
            if (!failed.exchange(true)) failure = std::current_exception();
        }
    };
    std::vector<std::future<void>> helpers;
    try {
        for (int i = 1; i < threads; ++i)
            helpers.push_back(std::async(std::launch::async, guarded));
    } catch (const std::system_error&) {
        // The system has no more threads to give: those that started do all the work.
    }
    guarded();
    for (auto& helper : helpers)
        while (helper.wait_for(report_interval) != std::future_status::ready) must_stop();
    if (failure) std::rethrow_exception(failure);
}

void Control::run_deep(std::size_t stack_bytes, const std::function<void()>& job) {
    std::packaged_task<void()> task(job);
    auto result = task.get_future();
    auto enter = [](void* argument) -> void* {
        (*static_cast<std::packaged_task<void()>*>(argument))();
        return nullptr;
    };
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_t thread;
    int error = pthread_attr_setstacksize(&attributes, ((stack_bytes >> 20) + 1) << 20);
    if (!error) error = pthread_create(&thread, &attributes, enter, &task);
    pthread_attr_destroy(&attributes);
    if (error) throw std::bad_alloc();
    while (result.wait_for(report_interval) != std::future_status::ready) must_stop();
    pthread_join(thread, nullptr);
    result.get();
}

}  // namespace stablevote
