#ifndef HOOI_COMPLETE_SLICE_PASS_H
#define HOOI_COMPLETE_SLICE_PASS_H

#include "complete/posterior.h"

namespace hooi {

// The normal equations of the core. They are weighted sums over the entries: of the Kronecker
// products of their rows' second moments, of those of the means times the values, and of the
// squared values.
struct CoreEquations {
  arma::vec information;
  arma::vec products;
  double squares = 0;
};

// Some slices, and their projections on the other modes' means and second moments.
struct SliceBatch {
  size_t first, count;
  const std::uint32_t* items;
  double* on_means;
  double* on_moments;
  // The sums of their squared values. Like the projections, they are weighted by the other modes.
  double* squares;
};

// One pass over the slices of a mode.
class SlicePass {
 public:
  SlicePass(ObservedCells& data, const Posterior& posterior, size_t mode);

  const SliceProjector& means() const { return means_; }
  const SliceProjector& moments() const { return moments_; }

  using Visit = std::function<void(const SliceBatch&)>;
  void run(const Visit& visit) const;
  // The mode's own `rows` and `weights`, which may be empty, are read as `visit` leaves them.
  CoreEquations run(const Visit& visit, const RowPosteriors& rows, const arma::vec& weights) const;

 private:
  size_t share() const;
  SliceBatch project(size_t piece, size_t worker, Buffer<double>& memory) const;

  const Runtime& runtime_;
  const EntryTree& tree_;
  SliceProjector means_;
  SliceProjector moments_;
  size_t most_slices_;
  Shape firsts_;
  Workload load_;
};

CoreEquations core_equations(ObservedCells& data, const Posterior& posterior);

}  // namespace hooi

#endif
