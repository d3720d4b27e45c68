#include "linalg/conjugate_gradients.h"

#include <utility>

namespace hooi {
namespace {

// A direction with less curvature than this is in the null space, to rounding.
constexpr double kLeastCurvature = 1e-14;

}  // namespace

LinearSolution conjugate_gradients(const LinearSystem& system, arma::vec right_side) {
  arma::vec residual = std::move(right_side);
  arma::vec solution(residual.n_elem, arma::fill::zeros);
  arma::vec search = system.precondition(residual);
  double size = arma::accu(residual % search);
  const double enough = std::max(system.tolerance * system.tolerance * size, system.negligible);
  for (size_t step = 0; step < system.most_steps && size > enough; ++step) {
    const arma::vec image = system.apply(search);
    const double curvature = arma::accu(search % image);
    if (!(curvature > kLeastCurvature * arma::accu(arma::square(search)))) break;
    solution += size / curvature * search;
    residual -= size / curvature * image;
    const arma::vec scaled = system.precondition(residual);
    const double last_size = std::exchange(size, arma::accu(residual % scaled));
    search = scaled + size / last_size * search;
  }
  return {solution, size <= enough};
}

}  // namespace hooi
