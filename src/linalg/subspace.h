#ifndef HOOI_LINALG_SUBSPACE_H
#define HOOI_LINALG_SUBSPACE_H

#include "linalg/symmetric_eigen.h"
#include "linalg/unfolding.h"

namespace hooi {

// A component whose square is this far below the first is the rounding of a fit.
constexpr double kRoundingComponent = 1e-24;
// Where the last extra value is above this share of the last wanted one, as in white noise, a step
// of subspace iteration leaves two thirds of the error, and exact updates are faster in the end.
constexpr double kFlatSpectrum = 0.8;

// A rough answer is good enough for a start, and may use single precision. A sketch is rough, and
// an iteration for it also stops once its values have all but ceased to grow.
enum class Accuracy { kSketch, kRough, kFull };

// The leading left singular vectors of w, with the squares of their singular values. They are
// completed to `rank` orthonormal columns where w has fewer. `guess` may speed up a large problem.
// The `extra` vectors after them are given too, unless their values are rounding or flat.
Eigenpairs leading_subspace(const Runtime& runtime, const Unfolding& w, size_t rank,
                            Accuracy accuracy = Accuracy::kFull, const arma::mat& guess = {},
                            size_t extra = 0);

// The fewest leading vectors, from one to `most`, that leave out at most `budget` of the sum of
// squares of w. `left_out` receives an upper bound on what they do leave out.
Eigenpairs subspace_within(const Runtime& runtime, const Unfolding& w, double budget, size_t most,
                           double& left_out);

// The leading eigenvectors of W W' + gamma U U'.
Eigenpairs damped_subspace(const Runtime& runtime, const Unfolding& w, const arma::mat& u,
                           double gamma);

// The leading eigenvectors of W W' with its diagonal set to zero.
Eigenpairs diagonal_deleted_subspace(const Runtime& runtime, const Unfolding& w, size_t rank,
                                     Accuracy accuracy);

}  // namespace hooi

#endif
