#ifndef HOOI_COMPLETE_ROW_SOLVER_H
#define HOOI_COMPLETE_ROW_SOLVER_H

#include "complete/posterior.h"

namespace hooi {

// What the rows of a mode share.
struct RowProblem {
  const RowPosteriors& old;
  Rule rule;
  // The share of the way from the old rows to the best ones.
  double step;
  arma::mat prior_precision;
  // That times the prior's mean.
  arma::vec prior_pull;
};

// One worker's regressions of slices on their rows. It calls no BLAS.
class RowSolver {
 public:
  explicit RowSolver(const RowProblem& problem);

  // Writes the item's row of `rows`, and gives the log determinant of its covariance. Its normal
  // equations count `weight` times, and `information` has pairs that are summed over both orders.
  double solve(size_t item, double weight, const double* information, const double* products,
               RowPosteriors& rows);
  // The directions of the last row that nothing determines.
  int undetermined() const;

 private:
  double inner(const double* a, const double* b, size_t first) const;
  void invert();
  // Takes the covariance only the step's share of its way, and gives its log determinant.
  double damp_covariance(size_t item);

  const RowProblem& problem_;
  size_t rank_;
  std::vector<double> precision_, root_, covariance_, gradient_;
};

}  // namespace hooi

#endif
