// 64-byte-aligned memory for the big tables.
#pragma once

#include <sys/mman.h>

#include <cstring>
#include <new>
#include <utility>

namespace stablevote {

class Pages {
public:
    static constexpr std::size_t huge = std::size_t(2) << 20;

    Pages() = default;

    enum class Content { zeros, any };

    explicit Pages(std::size_t bytes, Content content = Content::zeros) : bytes_(bytes) {
        if (bytes < huge) {
            data_ = operator new(bytes, alignment);
            if (content == Content::zeros) std::memset(data_, 0, bytes);
            return;
        }
        data_ = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (data_ == MAP_FAILED) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
        // Page faults and TLB misses otherwise cost as much as the work itself.
        madvise(data_, bytes, MADV_HUGEPAGE);
#endif
    }
    Pages(Pages&& other) noexcept { *this = std::move(other); }
    Pages& operator=(Pages&& other) noexcept {
        std::swap(data_, other.data_);
        std::swap(bytes_, other.bytes_);
        return *this;
    }
    ~Pages() {
        if (bytes_ >= huge)
            munmap(data_, bytes_);
        else if (data_)
            operator delete(data_, alignment);
    }

    template <class T>
    T* as() const {
        return static_cast<T*>(data_);
    }
    std::size_t bytes() const { return bytes_; }

private:
    static constexpr std::align_val_t alignment{64};
    void* data_ = nullptr;
    std::size_t bytes_ = 0;
};

}  // namespace stablevote
