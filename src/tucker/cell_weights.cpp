#include "tucker/cell_mask.h"

#include <numeric>

namespace hooi {

CellMask::CellMask(const Runtime& runtime, DenseTensor& cells)
    : runtime_(runtime), flags_(cells.size()) {
  double* values = cells.data();
  for (size_t i = 0; i < flags_.size(); ++i) {
    flags_[i] = std::isnan(values[i]) ? 0 : 1;
    values[i] = flags_[i] != 0 ? values[i] : 0;
  }
  for (size_t mode = 0; mode < cells.shape().size(); ++mode) {
    runtime.poll();
    const ModeSplit split = split_at(cells.shape(), mode);
    arma::vec counts(split.size, arma::fill::zeros);
    const std::uint8_t* run = flags_.data();
    for (size_t slab = 0; slab < split.right; ++slab) {
      for (size_t i = 0; i < split.size; ++i, run += split.left) {
        counts[i] += static_cast<double>(std::accumulate(run, run + split.left, size_t{0}));
      }
    }
    slice_shares_.emplace_back(counts / static_cast<double>(split.left * split.right));
  }
  share_ = arma::mean(slice_shares_.front());
}

}  // namespace hooi
