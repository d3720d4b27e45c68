#include "linalg/nonnegative_solvers.h"

#include "kernels/kernel_table.h"
#include "linalg/cholesky.h"
#include "linalg/error.h"

namespace hooi {
namespace {

// Passes stop when one gains this share of the first. Rougher rows make extrapolation overshoot:
// on the faces, 10 passes and 1e-3 took twice as many sweeps.
constexpr size_t kMostDescentPasses = 25;
constexpr double kLastPassShare = 1e-4;

// A gradient below this share of the largest product is rounding.
constexpr double kFlatGradient = 1e-12;
// Exchanging every wrong variable at once can cycle. After this many tries with no fewer of them,
// only the last is exchanged, which cannot.
constexpr size_t kBlockExchanges = 3;
constexpr size_t kExchangesPerVariable = 100;

// The unconstrained solution in the `free` variables, with zeros in the others.
arma::vec solve_free(const arma::mat& a, const arma::vec& b, const arma::uvec& free) {
  arma::vec solution(b.n_elem, arma::fill::zeros);
  if (free.is_empty()) return solution;
  arma::mat root;
  if (!arma::chol(root, a.submat(free, free))) {
    throw Error("numerical", "A Cholesky decomposition failed.");
  }
  const arma::vec half = arma::solve(arma::trimatl(root.t()), b(free), arma::solve_opts::fast);
  solution(free) = arma::solve(arma::trimatu(root), half, arma::solve_opts::fast);
  return solution;
}

// A has been scaled to a unit diagonal, then lifted, so that it is positive definite. The search
// starts with the variables free that are positive in `guess`.
arma::vec pivot_blocks(const Runtime& runtime, const arma::mat& a, const arma::vec& b,
                       const arma::vec& guess) {
  const double flat = kFlatGradient * arma::abs(b).max();
  arma::uvec is_free = guess > flat;
  arma::vec solution;
  size_t fewest = b.n_elem + 1;
  size_t failures = 0;
  for (size_t step = 0; step < kExchangesPerVariable * b.n_elem; ++step) {
    runtime.poll();
    solution = solve_free(a, b, arma::find(is_free));
    const arma::vec gradient = a * solution - b;
    Shape wrong;
    for (size_t i = 0; i < b.n_elem; ++i) {
      if (is_free[i] != 0 ? solution[i] < 0 : gradient[i] < -flat) wrong.push_back(i);
    }
    if (wrong.empty()) return solution;
    failures = wrong.size() < fewest ? 0 : failures + 1;
    fewest = std::min(fewest, wrong.size());
    if (failures > kBlockExchanges) wrong = {wrong.back()};
    for (const size_t i : wrong) is_free[i] = 1 - is_free[i];
  }
  warn_unsolved(runtime);
  return positive_part(solution);
}

}  // namespace

arma::mat positive_part(arma::mat m) {
  for (double& entry : m) entry = std::max(0.0, entry);
  return m;
}

void descend_rows(const Runtime& runtime, const arma::mat& a, const arma::mat& products,
                  arma::mat& rows) {
  const size_t rank = rows.n_cols;
  const arma::vec curvatures = a.diag();
  arma::vec steps(rank, arma::fill::zeros);
  arma::mat pulls(rank, rank, arma::fill::none);
  for (size_t j = 0; j < rank; ++j) {
    if (curvatures[j] > 0) steps[j] = 1 / curvatures[j];
    pulls.col(j) = -steps[j] * a.col(j);
    pulls.at(j, j) = curvatures[j] > 0 ? 0 : 1;
  }
  const Pieces blocks{rows.n_rows, kDescentRows};
  const size_t block_size = kDescentRows * rank;
  const Workload load{blocks.count(), static_cast<double>(rows.n_elem * rank)};
  Buffer<double> memory(worker_count(runtime, load) * 2 * block_size);
  parallel_for(runtime, load, [&](size_t block, size_t worker) {
    double* own = memory.data() + worker * 2 * block_size;
    double* targets = own + block_size;
    const size_t first = blocks.begin(block);
    const size_t count = blocks.size(block);
    std::fill_n(own, 2 * block_size, 0.0);
    for (size_t j = 0; j < rank; ++j) {
      std::copy_n(rows.colptr(j) + first, count, own + j * kDescentRows);
      runtime.kernels->add_scaled(steps[j], products.colptr(j) + first, targets + j * kDescentRows,
                                  count);
    }
    const RowDescent descent{rank, pulls.memptr(), targets, curvatures.memptr(), own};
    const double enough = kLastPassShare * runtime.kernels->descend(descent);
    for (size_t pass = 1; pass < kMostDescentPasses; ++pass) {
      if (runtime.kernels->descend(descent) <= enough) break;
    }
    for (size_t j = 0; j < rank; ++j) {
      std::copy_n(own + j * kDescentRows, count, rows.colptr(j) + first);
    }
  });
}

arma::mat solve_nonnegative(const Runtime& runtime, const arma::mat& a, const arma::mat& products) {
  arma::vec to_unit = a.diag();
  for (double& entry : to_unit) entry = entry > 0 ? 1 / std::sqrt(entry) : 0;
  arma::mat unit = arma::symmatl(a) % (to_unit * to_unit.t());
  unit.diag() += kDiagonalLift;
  arma::mat solutions(arma::size(products), arma::fill::none);
  for (size_t j = 0; j < products.n_cols; ++j) {
    const arma::vec b = to_unit % products.col(j);
    const arma::vec first = pivot_blocks(runtime, unit, b, b);
    // The lift is a ridge towards zero. A second solution, with the ridge towards the first, takes
    // out its bias. That can move far along nearly equal columns, so it needs the bounds too.
    solutions.col(j) = to_unit % pivot_blocks(runtime, unit, b + kDiagonalLift * first, first);
  }
  return solutions;
}

void warn_unsolved(const Runtime& runtime) {
  runtime.warn(
      "Non-negative least squares ran out of steps, so some scores are approximate. A fit of lower "
      "ranks has components that are easier to tell apart.");
}

}  // namespace hooi
