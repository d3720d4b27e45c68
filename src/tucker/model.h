#ifndef HOOI_TUCKER_MODEL_H
#define HOOI_TUCKER_MODEL_H

#include <limits>
#include <vector>

#include "linalg/subspace.h"
#include "tensor/tensor_source.h"
#include "tucker/iteration.h"

namespace hooi {

// Compressed modes that share a factor; an asymmetric mode is a group of one. Groups are listed by
// their first mode. A rank of 0 is yet to be chosen, up to `most_rank`.
struct Group {
  std::vector<size_t> modes;
  size_t rank;
  size_t most_rank = std::numeric_limits<size_t>::max();
  // The orthonormal factor that every start and every sweep keeps, if there is one.
  Factor held{};
};
using Groups = std::vector<Group>;

// The groups that hold no factor.
Groups moving_groups(Groups groups);
// Empty in the modes of all other groups.
Factors held_factors(const Groups& groups, size_t order);

void set_factor(Factors& factors, const Group& group, arma::mat u, arma::mat extra = {});

// The extra vectors with which to update a group warmly, or 0 where that would save no time.
// `sizes` are those of the core.
size_t extra_count(const TensorSource& x, const Group& group, const Shape& sizes);

// Factors with their core and residual sum of squares, in the source's units.
struct Model {
  Factors factors;
  DenseTensor core;
  double rss = 0;
  // A change of rss that rounding alone could cause.
  double rounding = 0;
};

// Contracted with this, the core has an orthonormal unfolding along `mode`. A component that is
// only rounding has no direction, and gets a column of zeros.
arma::mat core_whitener(const Runtime& runtime, const Model& model, size_t mode);

// The rounding of a residual sum of squares that was summed cell by cell.
double summed_rounding(double rss, double total);

// For the first mode of each group, the squared singular values that were kept, then the first that
// was cut, or NaN if that is not known.
using Spectra = std::vector<arma::vec>;

arma::vec spectrum_of(const Eigenpairs& pairs);

struct Fit {
  Model model;
  History history{};
  // The core's sum of squares, which is the model's over all cells.
  std::vector<double> size_by_sweep{};
  Spectra spectra{};

  bool improves_on(const Fit& other) const {
    return model.rss < other.model.rss - other.model.rounding;
  }
};

// Rotates each factor to the singular vectors of the core, largest first, with the entry of largest
// size positive. Returns the singular values of every mode.
std::vector<arma::vec> make_canonical(const Runtime& runtime, const Groups& groups, Model& model);

// All singular values of an unfolding, each accurate to the rounding of the largest.
arma::vec mode_singular_values(const Runtime& runtime, const DenseView& x, size_t mode);

}  // namespace hooi

#endif
