#include "tensor/incomplete_source.h"

#include <numeric>

namespace hooi {

// The visitors multiply by 0 or 1, since a branch on scattered holes is mispredicted.
template <class Visit>
void IncompleteSource::for_each_cell(const Visit& visit) const {
  const Pieces pieces{seen_.size(), size_t{1} << 16};
  parallel_for(runtime(), {pieces.count(), 3 * static_cast<double>(seen_.size())},
               [&](size_t piece, size_t) {
                 const Visit local = visit;
                 const std::uint8_t* seen = seen_.data();
                 for (size_t i = pieces.begin(piece), end = pieces.end(piece); i < end; ++i) {
                   local(i, static_cast<double>(seen[i]));
                 }
               });
}

IncompleteSource::IncompleteSource(const Runtime& runtime, const double* cells, const Shape& shape,
                                   double norm)
    : TensorSource(runtime, shape, norm),
      seen_(cell_count(shape)),
      filled_(shape),
      scratch_(shape),
      chain_(runtime) {
  const double unit = scale();
  for (size_t i = 0; i < seen_.size(); ++i) {
    seen_[i] = std::isnan(cells[i]) ? 0 : 1;
    filled_.data()[i] = seen_[i] != 0 ? unit * cells[i] : 0;
  }
  for (size_t mode = 0; mode < shape.size(); ++mode) {
    runtime.poll();
    const ModeSplit split = split_at(shape, mode);
    arma::vec counts(split.size, arma::fill::zeros);
    const std::uint8_t* run = seen_.data();
    for (size_t slab = 0; slab < split.right; ++slab) {
      for (size_t i = 0; i < split.size; ++i, run += split.left) {
        counts[i] += static_cast<double>(std::accumulate(run, run + split.left, size_t{0}));
      }
    }
    slice_shares_.emplace_back(counts / static_cast<double>(split.left * split.right));
  }
  share_seen_ = arma::mean(slice_shares_.front());
}

std::unique_ptr<Unfolding> IncompleteSource::unfolding(size_t mode, const Factors& factors) {
  return std::make_unique<DenseUnfolding>(
      runtime(), chain_.project(filled_.view(), without(factors, mode)).unfolding(mode));
}

DenseTensor IncompleteSource::project(const Factors& factors) {
  return DenseTensor::copy_of(chain_.project(filled_.view(), factors));
}

double IncompleteSource::squared_distance(const DenseTensor& core, const Factors& factors) {
  expand(runtime(), core.view(), factors, scratch_.data());
  to_residual(scratch_);
  return hooi::squared_norm(runtime(), scratch_);
}

DenseTensor IncompleteSource::clipped() {
  DenseTensor result(shape());
  const double limit = std::sqrt(squared_norm() / share_seen_ / static_cast<double>(seen_.size()));
  for_each_cell([limit, cells = result.data(), data = filled_.data()](size_t i, double seen) {
    cells[i] = seen * std::clamp(data[i], -limit, limit);
  });
  return result;
}

void IncompleteSource::weigh_holes(double weight, DenseTensor& y) const {
  for_each_cell([weight, cells = y.data()](size_t i, double seen) {
    cells[i] *= weight + (1 - weight) * seen;
  });
}

void IncompleteSource::to_residual(DenseTensor& y) const {
  for_each_cell([cells = y.data(), data = filled_.data()](size_t i, double seen) {
    cells[i] = seen * (data[i] - cells[i]);
  });
}

void IncompleteSource::fill(const DenseTensor& y) {
  chain_.forget();
  for_each_cell([cells = y.data(), data = filled_.data()](size_t i, double seen) {
    data[i] = seen * data[i] + (1 - seen) * cells[i];
  });
}

}  // namespace hooi
