#ifndef HOOI_TUCKER_CELL_MASK_H
#define HOOI_TUCKER_CELL_MASK_H

#include <cstdint>

#include "linalg/matrix.h"

namespace hooi {

// Which cells of an array are observed.
class CellMask {
 public:
  // Those that are not NaN. The others are set to zero.
  CellMask(const Runtime& runtime, DenseTensor& cells);

  const std::uint8_t* flags() const { return flags_.data(); }
  double count() const { return share_ * static_cast<double>(flags_.size()); }
  double share() const { return share_; }
  // The same for each slice of a mode.
  const arma::vec& shares(size_t mode) const { return slice_shares_[mode]; }

  // Calls visit(cell, observed), on threads. `observed` is 0 or 1, to multiply by, since a branch
  // on scattered cells is mispredicted.
  template <class Visit>
  void for_each(const Visit& visit) const {
    const Pieces pieces{flags_.size(), size_t{1} << 16};
    parallel_for(runtime_, {pieces.count(), 3 * static_cast<double>(flags_.size())},
                 [&](size_t piece, size_t) {
                   const Visit local = visit;
                   const std::uint8_t* observed = flags_.data();
                   for (size_t i = pieces.begin(piece), end = pieces.end(piece); i < end; ++i) {
                     local(i, static_cast<double>(observed[i]));
                   }
                 });
  }

 private:
  const Runtime& runtime_;
  std::vector<std::uint8_t> flags_;
  double share_ = 0;
  std::vector<arma::vec> slice_shares_;
};

}  // namespace hooi

#endif
