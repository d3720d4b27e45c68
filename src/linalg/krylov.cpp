#include "linalg/krylov.h"

namespace hooi {
namespace {

// Extra vectors speed up the last wanted one, and find directions that a guess has missed.
constexpr size_t kExtraVectors = 2;
constexpr size_t kBlocksKept = 2;
constexpr size_t kMostBlocks = 6;
constexpr size_t kFewestSteps = 4;
constexpr double kTiedShareOfGap = 0.05;
// A block that overlapped the basis by less than the first is now orthogonal to it, to rounding.
// One that still overlaps it by the second lies within it, and is moved out by noise of the third
// size.
constexpr double kSmallOverlap = 1e-8;
constexpr double kLargeOverlap = 0.5;
constexpr double kBlockNoise = 1e-14;
// No residual can fall below this share of the largest eigenvalue.
constexpr double kLeastRitzResidual = 1e-15;

// An orthonormal basis, and the matrix as that basis sees it. The matrix maps all but the newest
// block into the basis, so only the remainder of that block's image needs to be kept.
class LanczosBasis {
 public:
  LanczosBasis(const Runtime& runtime, size_t size, size_t capacity)
      : runtime_(runtime),
        vectors_(size, capacity, arma::fill::none),
        projected_(capacity, capacity, arma::fill::zeros) {}

  size_t size() const { return used_; }
  arma::mat projected() const { return projected_.submat(0, 0, used_ - 1, used_ - 1); }
  arma::mat combine(const arma::mat& weights) const {
    return multiply(runtime_, strided(vectors_, used_), weights);
  }

  // Returns the part of `image` that lies outside the grown basis.
  arma::mat append(const arma::mat& block, arma::mat image) {
    const arma::span added(used_, used_ + block.n_cols - 1);
    vectors_.cols(added) = block;
    used_ += block.n_cols;
    const arma::mat weights = remove_from(image);
    projected_(arma::span(0, used_ - 1), added) = weights;
    projected_(added, arma::span(0, used_ - 1)) = weights.t();
    return image;
  }

  // Orthonormal directions outside the basis that span `remainder`.
  arma::mat next_block(arma::mat remainder) const {
    for (size_t round = 0;; ++round) {
      remainder = orthonormalize(runtime_, std::move(remainder));
      const double overlap = arma::abs(remove_from(remainder)).max();
      if (overlap < kSmallOverlap) return remainder;
      if (overlap > kLargeOverlap && round > 0) {
        remainder += kBlockNoise * pseudo_random_matrix(remainder.n_rows, remainder.n_cols, round);
      }
    }
  }

  void restart(const Eigenpairs& kept) {
    const size_t count = kept.values.n_elem;
    vectors_.head_cols(count) = combine(kept.vectors);
    used_ = count;
    projected_.zeros();
    for (size_t j = 0; j < count; ++j) projected_.at(j, j) = kept.values[j];
  }

 private:
  arma::mat remove_from(arma::mat& block) const {
    arma::mat weights = multiply(runtime_, strided(vectors_, used_).transposed(), block);
    block -= combine(weights);
    return weights;
  }

  const Runtime& runtime_;
  arma::mat vectors_;
  arma::mat projected_;
  size_t used_ = 0;
};

// What the last step has added to the Ritz values, each as a share of what all steps have added to
// it.
class Growth {
 public:
  double of(const arma::vec& values) {
    if (first_.is_empty()) first_ = last_ = values;
    double sum = 0;
    for (size_t j = 0; j < values.n_elem; ++j) {
      sum += values[j] > first_[j] ? std::abs(values[j] - last_[j]) / (values[j] - first_[j]) : 1;
    }
    last_ = values;
    return sum / static_cast<double>(values.n_elem);
  }

 private:
  arma::vec first_, last_;
};

bool has_converged(const Runtime& runtime, const KrylovProblem& problem, const Eigenpairs& ritz,
                   const arma::mat& remainder) {
  const arma::mat newest = ritz.vectors.tail_rows(remainder.n_cols);
  const arma::mat residuals = multiply(runtime, remainder, newest.head_cols(problem.count));
  const double allowed = std::max(problem.tolerance * std::abs(ritz.values[problem.count - 1]),
                                  kLeastRitzResidual * std::abs(ritz.values[0]));
  return arma::sum(arma::square(residuals), 0).max() <= allowed * allowed;
}

// Equal values rise together, away from those beyond the block. Only convergence shows their tie.
bool may_tie(const arma::vec& values, size_t count, size_t width) {
  return values[count - 1] - values[count] < kTiedShareOfGap * (values[count - 1] - values[width]);
}

}  // namespace

KrylovResult krylov_eigenpairs(const Runtime& runtime, const KrylovProblem& problem,
                               const arma::mat& guess) {
  const size_t given = problem.count + problem.extra;
  const size_t width = std::max(given, problem.count + kExtraVectors);
  if (problem.size < (kMostBlocks + 2) * width) {
    const arma::mat identity(problem.size, problem.size, arma::fill::eye);
    return {SymmetricEigen(runtime, arma::symmatl(problem.apply(identity))).leading(given), true};
  }
  arma::mat block = pseudo_random_matrix(problem.size, width, 0);
  const size_t guessed = std::min<size_t>(guess.n_cols, given);
  if (guessed > 0) block.head_cols(guessed) = guess.head_cols(guessed);
  block = orthonormalize(runtime, std::move(block));
  LanczosBasis basis(runtime, problem.size, kMostBlocks * width);
  Growth growth;
  for (size_t step = 1;; ++step) {
    arma::mat remainder = basis.append(block, problem.apply(block));
    const Eigenpairs ritz = SymmetricEigen(runtime, arma::symmatl(basis.projected()))
                                .leading(std::min(basis.size(), kBlocksKept * width));
    const bool converged = step >= kFewestSteps && has_converged(runtime, problem, ritz, remainder);
    const bool has_stalled = growth.of(ritz.values.head(problem.count)) < problem.least_growth;
    if (converged || step >= problem.most_steps ||
        (has_stalled && step >= kFewestSteps && !may_tie(ritz.values, problem.count, width))) {
      return {{orthonormalize(runtime, basis.combine(ritz.vectors.head_cols(given))),
               ritz.values.head(given), ritz.values[given]},
              converged};
    }
    block = basis.next_block(std::move(remainder));
    if (basis.size() == kMostBlocks * width) basis.restart(ritz);
  }
}

}  // namespace hooi
