#include "tensor/distributed_source.h"

namespace hooi {
namespace {

// Every worker sends back a Gram matrix. Together they may weigh this share of the data.
constexpr double kGramTraffic = 0.02;

size_t largest_sent_gram(const SlabHolders& workers, const Shape& shape) {
  if (workers.any_sparse) return kLargestSparseGram;
  const double cells = approximate_cells(shape) / static_cast<double>(workers.counts.size());
  return std::max(kLargestDenseGram, static_cast<size_t>(std::sqrt(kGramTraffic * cells)));
}

}  // namespace

DistributedSource::DistributedSource(const Runtime& runtime, const Shape& shape, double norm,
                                     SlabHolders workers)
    : SlabbedSource(runtime, shape, norm,
                    {0, largest_sent_gram(workers, shape), {shape.size() - 1}}),
      workers_(std::move(workers)) {}

// A worker's share of a factor is not orthonormal, which costs a sparse slab its extra digits.
double DistributedSource::distance_rounding() {
  return workers_.any_sparse ? kRounding * squared_norm() : 0;
}

void DistributedSource::pass(const SlabRequest& request, size_t slab_mode, AnswerBuilder& answer) {
  const std::vector<DenseView> parts = workers_.ask(request);
  Slab slab{slab_mode, 0, 0};
  for (size_t worker = 0; worker < parts.size(); ++worker) {
    slab = {slab_mode, slab.first + slab.count, workers_.counts[worker]};
    answer.add(slab, parts[worker]);
  }
}

}  // namespace hooi
