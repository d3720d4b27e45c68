#include "linalg/subspace.h"

#include <optional>

#include "linalg/krylov.h"

namespace hooi {
namespace {

// Past this size, reducing the whole matrix costs more than iterating for a few vectors.
constexpr size_t kLargestDirect = 700;
// A Gram matrix loses the eigenvectors of eigenvalues far below its first. Those are found again
// after the larger ones have been taken out of the data.
constexpr double kResolved = 1e-6;
// Products with W W' drown a vector whose value is further below the first than this.
constexpr double kUsefulExtra = 1e-10;
// An eigenvalue this far below the first is the rounding of the data.
constexpr double kNegligible = 1e-29;
// A tail found by taking leading eigenvalues from the trace is no more exact than this.
constexpr double kSmallestTail = 1e-13;
// Single precision tells a value from 0 above this share of the first, and from the next one above
// this share of itself. Less than kSingleRounding of the first is never a gap.
constexpr double kSingleGap = 1e-5;
constexpr double kSingleRounding = 1e-7;
constexpr double kSingleWorthwhile = 4e6;
// A rough iteration leaves eigenvalues about this far, relatively, from where they belong.
constexpr double kNearTie = 1e-5;

// From 0.02 to 0.4, twelve fits of real sparse arrays ended at least as well as after a rough
// start, and planted blocks were found as soon. A single step lost both.
constexpr double kSketchGrowth = 0.1;
// Iterating needs a matrix with at least this many rows for each wanted vector.
constexpr size_t kRowsPerIteratedVector = 20;
// The sweeps refine a rough subspace, whereas a full one must be right to rounding.
constexpr double kRoughTolerance = 1e-3;
constexpr size_t kMostRoughSteps = 20;
constexpr double kFullTolerance = 1e-12;
constexpr size_t kMostFullSteps = 500;
// These many steps cost about as much as the direct method.
constexpr size_t kStepsBeforeDirect = 60;
// Fine enough to tell a near tie from a true one.
constexpr double kTieTolerance = kNearTie / 10;
// Below this, the squares of single precision are too near to underflow.
constexpr double kLeastSingleValue = 1e-20;
// The relative rounding of each eigenvalue in a sum of them.
constexpr double kEigenvalueRounding = 1e-14;
// A search for the rank within a budget starts here, and doubles.
constexpr size_t kFirstTrialRank = 8;

// The matrix W W' + low_rank low_rank' - diag(diagonal), with `removed` taken out of W.
struct GramProblem {
  const Unfolding& w;
  arma::mat removed{};
  arma::mat low_rank{};
  arma::vec diagonal{};
};

bool suits_direct(size_t size, size_t count) {
  return size <= kLargestDirect || size < kRowsPerIteratedVector * count;
}

bool has_short_side(const Unfolding& w) {
  return w.in_memory() != nullptr && w.columns() < static_cast<double>(w.rows());
}

size_t rank_limit(const Unfolding& w) {
  return static_cast<size_t>(std::min(static_cast<double>(w.rows()), w.columns()));
}

arma::mat form(const Runtime& runtime, const GramProblem& problem, Precision precision) {
  arma::mat formed = problem.w.gram(precision, problem.removed);
  if (!problem.low_rank.is_empty()) formed += gram(runtime, strided(problem.low_rank));
  if (!problem.diagonal.is_empty()) formed.diag() -= problem.diagonal;
  return formed;
}

arma::mat apply(const Runtime& runtime, const GramProblem& problem, arma::mat v) {
  project_out(runtime, problem.removed, v);
  arma::mat image = problem.w.gram_times(v);
  project_out(runtime, problem.removed, image);
  if (!problem.low_rank.is_empty()) {
    image += multiply(runtime, problem.low_rank, inner_products(runtime, problem.low_rank, v));
  }
  if (!problem.diagonal.is_empty()) image -= v.each_col() % problem.diagonal;
  return image;
}

Eigenpairs head(const Eigenpairs& pairs, size_t count) {
  return {pairs.vectors.head_cols(count), pairs.values.head(count),
          count < pairs.values.n_elem ? pairs.values[count] : pairs.next};
}

// Only the wanted eigenvalues converge. Where the next one may equal the last, it is wanted too.
KrylovResult iterate(const Runtime& runtime, const KrylovProblem& problem, const arma::mat& guess) {
  KrylovResult result = krylov_eigenpairs(runtime, problem, guess);
  const double last = result.pairs.values[problem.count - 1];
  const double next = problem.extra > 0 ? result.pairs.values[problem.count] : result.pairs.next;
  if (!result.converged || !(last - next < kNearTie * last)) return result;
  KrylovProblem wider{problem.size, problem.count + 1, problem.apply, kTieTolerance,
                      problem.most_steps};
  wider.extra = problem.extra;
  result.pairs = head(krylov_eigenpairs(runtime, wider, result.pairs.vectors).pairs,
                      problem.count + problem.extra);
  return result;
}

// The extra pairs come after the others, and need not have the accuracy.
Eigenpairs solve(const Runtime& runtime, const GramProblem& problem, size_t count,
                 Accuracy accuracy, const arma::mat& guess, size_t extra = 0,
                 Precision precision = Precision::kDouble) {
  const size_t size = problem.w.rows();
  const bool rough = accuracy != Accuracy::kFull;
  KrylovProblem iterative{size,
                          count,
                          {},
                          rough ? kRoughTolerance : kFullTolerance,
                          rough ? kMostRoughSteps : kMostFullSteps};
  iterative.extra = extra;
  if (size > problem.w.largest_gram() && size >= kRowsPerIteratedVector * count) {
    if (accuracy == Accuracy::kSketch) iterative.least_growth = kSketchGrowth;
    iterative.apply = [&](const arma::mat& v) { return apply(runtime, problem, v); };
    KrylovResult result = iterate(runtime, iterative, guess);
    if (!result.converged && !rough) {
      runtime.warn(
          "Some singular vectors are approximate: their singular values lie too close to "
          "the next ones for the iterative solver to tell them apart.");
    }
    return std::move(result.pairs);
  }
  const arma::mat formed = form(runtime, problem, precision);
  if (!suits_direct(size, count)) {
    iterative.apply = [&](const arma::mat& v) { return multiply(runtime, formed, v); };
    iterative.most_steps = kStepsBeforeDirect;
    KrylovResult result = iterate(runtime, iterative, guess);
    if (result.converged) return std::move(result.pairs);
  }
  return SymmetricEigen(runtime, formed).leading(count + extra);
}

size_t resolved_count(const arma::vec& values) {
  size_t count = 1;
  while (count < values.n_elem && values[count] >= kResolved * values[0]) ++count;
  return count;
}

void append(const Runtime& runtime, Eigenpairs& found, const Eigenpairs& more) {
  found.vectors = found.vectors.is_empty()
                      ? more.vectors
                      : orthonormalize(runtime, arma::join_rows(found.vectors, more.vectors));
  found.values = arma::join_cols(found.values, arma::clamp(more.values, 0, arma::datum::inf));
  found.next = more.next > kResolved * more.values[0] ? more.next : arma::datum::nan;
}

std::optional<Eigenpairs> in_single_precision(const Runtime& runtime, const Unfolding& w,
                                              size_t rank, size_t extra) {
  const auto size = static_cast<double>(w.rows());
  if (!w.gains_from_single() || rank + extra >= w.rows() || w.rows() > w.largest_gram() ||
      size * size * w.columns() < kSingleWorthwhile) {
    return std::nullopt;
  }
  const Eigenpairs found = solve(runtime, {w}, rank + 1, Accuracy::kRough, {},
                                 std::max<size_t>(extra, 1) - 1, Precision::kSingle);
  const arma::vec& values = found.values;
  const double last = values[rank - 1];
  const bool is_resolved = values[0] > kLeastSingleValue && last > kSingleGap * values[0] &&
                           last - values[rank] > kSingleGap * last + kSingleRounding * values[0];
  if (!is_resolved) return std::nullopt;
  return head(found, rank + extra);
}

// The extra vectors come as further columns.
Eigenpairs from_gram(const Runtime& runtime, const Unfolding& w, size_t rank, Accuracy accuracy,
                     const arma::mat& guess, size_t extra = 0) {
  if (accuracy != Accuracy::kFull) {
    std::optional<Eigenpairs> found = in_single_precision(runtime, w, rank, extra);
    if (found) return *std::move(found);
  }
  Eigenpairs found;
  while (found.values.n_elem < rank) {
    const size_t done = found.values.n_elem;
    const arma::mat hint = guess.n_cols == rank ? guess.tail_cols(rank - done).eval() : arma::mat();
    const Eigenpairs more = solve(runtime, {w, found.vectors}, rank - done, accuracy, hint, extra);
    const double first = found.values.is_empty() ? more.values[0] : found.values[0];
    const bool is_last = accuracy != Accuracy::kFull || more.values[0] <= kNegligible * first;
    // Extra values that are only rounding could pass for a tie.
    const size_t kept = std::max(resolved_count(more.values), is_last ? rank - done : 0);
    append(runtime, found, head(more, kept));
  }
  return found;
}

// Left singular vectors from right ones.
Eigenpairs to_long_side(const Runtime& runtime, const StridedMatrix& w, const Eigenpairs& right,
                        size_t rank) {
  Eigenpairs left{multiply(runtime, w, right.vectors), right.values, right.next};
  left.vectors.resize(w.rows.count, rank);
  left.values.resize(rank);
  // Any vectors serve beyond the rank of w, and independent ones are quick to orthonormalise.
  for (size_t j = 0; j < rank; ++j) {
    if (left.values[j] <= kNegligible * left.values[0]) {
      left.vectors.col(j) = pseudo_random_matrix(w.rows.count, 1, j);
    }
  }
  left.vectors = orthonormalize(runtime, std::move(left.vectors));
  return left;
}

// The smallest number of `values` that leaves at most `budget` of `total`, or all of them.
size_t count_within(const arma::vec& values, double total, double budget) {
  size_t count = 0;
  for (; count < values.n_elem && total > budget; ++count) total -= values[count];
  return count;
}

Eigenpairs within_from_spectrum(const Runtime& runtime, const Unfolding& w, double budget,
                                size_t most, double& left_out) {
  Eigenpairs found;
  for (;;) {
    const size_t room = rank_limit(w) - found.values.n_elem;
    const SymmetricEigen eigen(runtime, w.gram(Precision::kDouble, found.vectors));
    const arma::vec values = eigen.values(room);
    const double total =
        arma::accu(values) * (1 + kEigenvalueRounding * std::sqrt(static_cast<double>(room)));
    size_t count = std::min({count_within(values, total, budget), resolved_count(values),
                             most - size_t{found.values.n_elem}});
    if (found.values.is_empty()) count = std::max<size_t>(count, 1);
    const double next = count < room ? values[count] : arma::datum::nan;
    if (count > 0) append(runtime, found, {eigen.vectors(values, count), values.head(count), next});
    left_out = count == room ? 0 : std::max(0.0, total - arma::accu(values.head(count)));
    if (left_out <= budget || found.values.n_elem == most) return found;
  }
}

Eigenpairs within_by_doubling(const Runtime& runtime, const Unfolding& w, double total,
                              double budget, size_t most, double& left_out) {
  budget = std::max(budget, kSmallestTail * total);
  most = std::min(most, rank_limit(w));
  Eigenpairs found;
  size_t count = 0;
  for (size_t rank = kFirstTrialRank; count == found.values.n_elem && count < most; rank *= 2) {
    found = from_gram(runtime, w, std::min(rank, most), Accuracy::kFull, found.vectors);
    count = std::max<size_t>(1, count_within(found.values, total, budget));
  }
  left_out = std::max(0.0, total - arma::accu(found.values.head(count)));
  return head(found, count);
}

Eigenpairs set_extra_aside(Eigenpairs found, size_t rank) {
  if (found.values.n_elem == rank) return found;
  Eigenpairs kept = head(found, rank);
  const double least = found.values.back();
  if (least > kUsefulExtra * found.values[0] && least < kFlatSpectrum * kept.values.back()) {
    kept.extra = found.vectors.tail_cols(found.values.n_elem - rank);
  }
  return kept;
}

}  // namespace

Eigenpairs leading_subspace(const Runtime& runtime, const Unfolding& w, size_t rank,
                            Accuracy accuracy, const arma::mat& guess, size_t extra) {
  if (rank + extra >= rank_limit(w)) extra = 0;
  if (!has_short_side(w)) {
    return set_extra_aside(from_gram(runtime, w, rank, accuracy, guess, extra), rank);
  }
  const StridedMatrix& cells = *w.in_memory();
  const DenseUnfolding flipped(runtime, cells.transposed());
  const size_t count = std::min(rank, flipped.rows());
  const bool use_guess = !guess.is_empty() && !suits_direct(flipped.rows(), count);
  const arma::mat hint = use_guess ? multiply(runtime, cells.transposed(), guess) : arma::mat();
  const Eigenpairs right = from_gram(runtime, flipped, count, accuracy, hint, extra);
  const size_t found = std::max<size_t>(rank, right.values.n_elem);
  return set_extra_aside(to_long_side(runtime, cells, right, found), rank);
}

Eigenpairs subspace_within(const Runtime& runtime, const Unfolding& w, double budget, size_t most,
                           double& left_out) {
  if (has_short_side(w)) {
    const DenseUnfolding flipped(runtime, w.in_memory()->transposed());
    const Eigenpairs right = subspace_within(runtime, flipped, budget, most, left_out);
    return to_long_side(runtime, *w.in_memory(), right, right.values.n_elem);
  }
  if (w.rows() > w.largest_gram()) {
    const double total = arma::accu(w.gram_diagonal());
    if (budget >= kSmallestTail * total || w.in_memory() == nullptr) {
      return within_by_doubling(runtime, w, total, budget, most, left_out);
    }
  }
  return within_from_spectrum(runtime, w, budget, most, left_out);
}

Eigenpairs damped_subspace(const Runtime& runtime, const Unfolding& w, const arma::mat& u,
                           double gamma) {
  const arma::mat pull = std::sqrt(gamma) * u;
  if (!has_short_side(w)) return solve(runtime, {w, {}, pull}, u.n_cols, Accuracy::kFull, u);
  const StridedMatrix& cells = *w.in_memory();
  const arma::mat both = arma::join_rows(gather_columns(cells, 0, cells.columns.count), pull);
  return leading_subspace(runtime, DenseUnfolding(runtime, strided(both)), u.n_cols,
                          Accuracy::kFull, u);
}

Eigenpairs diagonal_deleted_subspace(const Runtime& runtime, const Unfolding& w, size_t rank,
                                     Accuracy accuracy) {
  return solve(runtime, {w, {}, {}, w.gram_diagonal()}, rank, accuracy, {});
}

}  // namespace hooi
