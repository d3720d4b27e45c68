#ifndef HOOI_KERNELS_BUFFER_H
#define HOOI_KERNELS_BUFFER_H

#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <new>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace hooi {

// Uninitialised memory that starts on a cache line.
template <class T>
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::size_t count) { reserve(count); }

  // Makes room for `count` values. Growing discards the contents.
  void reserve(std::size_t count) {
    if (storage_ && count <= capacity_) return;
    if (count > std::numeric_limits<std::size_t>::max() / 2 / sizeof(T)) throw std::bad_alloc();
    const std::size_t bytes = count * sizeof(T);
    const std::size_t alignment = bytes >= 2 * kHugePage ? kHugePage : kCacheLine;
    std::size_t space = bytes + alignment;
    storage_.reset();
    storage_.reset(new char[space]);
    void* start = storage_.get();
    data_ = static_cast<T*>(std::align(alignment, bytes, start, space));
    capacity_ = count;
#ifdef MADV_HUGEPAGE
    // Faulting in small pages costs more than the product that fills them.
    if (alignment == kHugePage) madvise(start, bytes / kHugePage * kHugePage, MADV_HUGEPAGE);
#endif
  }

  T* data() { return data_; }
  const T* data() const { return data_; }

 private:
  static constexpr std::size_t kCacheLine = 64;
  static constexpr std::size_t kHugePage = std::size_t{1} << 21;

  std::unique_ptr<char[]> storage_;
  T* data_ = nullptr;
  std::size_t capacity_ = 0;
};

}  // namespace hooi

#endif
