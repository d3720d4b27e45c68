#ifndef HOOI_COCLUSTER_KMEANS_H
#define HOOI_COCLUSTER_KMEANS_H

#include <cstddef>
#include <cstdint>
#include <vector>

#include "kernels/runtime.h"

namespace hooi {

// `count` points of `dimension` coordinates, one after another.
struct Points {
  const double* coordinates;
  std::size_t dimension;
  std::size_t count;

  const double* operator[](std::size_t i) const { return coordinates + i * dimension; }
};

// Labels from 0, one per point.
using Labels = std::vector<std::size_t>;

// The best of one k-means++ run for each seed. Needs k <= points.count; no cluster is empty.
Labels kmeans(const Runtime& runtime, const Points& points, std::size_t k,
              const std::vector<std::uint64_t>& seeds);

}  // namespace hooi

#endif
