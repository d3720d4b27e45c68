#include "linalg/symmetric_eigen.h"

#include "kernels/kernel_table.h"
#include "linalg/error.h"
#include "linalg/lapack.h"

namespace hooi {
namespace {

// Inverse iteration is quadratic in the number of close eigenvalues.
constexpr size_t kMostInverseIterations = 48;
// Eigenvectors that are found one by one overlap by about the rounding over their gap.
constexpr double kSeparateGap = 1e-13;
// Vectors whose inner products are this near to 0 or 1 are orthonormal, to rounding.
constexpr double kOrthonormalRounding = 1e-13;

void require_success(bool succeeded) {
  if (!succeeded) throw Error("numerical", "An eigenvalue computation did not converge.");
}

}  // namespace

arma::vec SymmetricEigen::values(size_t count) const {
  arma::vec found(size_, arma::fill::none);
  if (2 * count > size_ || form_.is_zero()) {
    require_success(
        lapack::all_eigenvalues(form_.diagonal(), form_.off_diagonal(), found.memptr()));
    std::reverse(found.begin(), found.end());
  } else {
    form_.eigenvalues(count, found.memptr());
  }
  return found.head(count) / form_.scale();
}

bool SymmetricEigen::are_eigenpairs(const arma::vec& values, const arma::mat& vectors) const {
  const std::vector<double>& diagonal = form_.diagonal();
  const std::vector<double>& off_diagonal = form_.off_diagonal();
  for (size_t j = 0; j < vectors.n_cols; ++j) {
    const double* z = vectors.colptr(j);
    for (size_t i = 0; i < size_; ++i) {
      double residual = (diagonal[i] - values[j]) * z[i];
      if (i > 0) residual += off_diagonal[i - 1] * z[i - 1];
      if (i + 1 < size_) residual += off_diagonal[i] * z[i + 1];
      if (!(std::abs(residual) < kEigenResidual)) return false;
    }
    for (size_t k = 0; k <= j; ++k) {
      const double product = runtime_.kernels->dot(z, vectors.colptr(k), size_);
      if (!(std::abs(product - (k == j ? 1 : 0)) < kOrthonormalRounding)) return false;
    }
  }
  return true;
}

arma::mat SymmetricEigen::clustered_vectors(arma::vec increasing) const {
  const size_t count = increasing.n_elem;
  arma::mat found(size_, count, arma::fill::none);
  // Inverse iteration on a matrix that splits into blocks can fail, so its answer is checked.
  if (count > kMostInverseIterations ||
      !lapack::inverse_iteration(form_.diagonal(), form_.off_diagonal(), increasing.memptr(),
                                 static_cast<int>(count), found.memptr()) ||
      !are_eigenpairs(increasing, found)) {
    arma::mat all(size_, size_, arma::fill::none);
    increasing.set_size(size_);
    require_success(lapack::all_eigenpairs(form_.diagonal(), form_.off_diagonal(),
                                           increasing.memptr(), all.memptr()));
    runtime_.poll();
    found = orthonormalize(runtime_, all.tail_cols(count));
  }
  return arma::fliplr(found);
}

arma::mat SymmetricEigen::vectors(const arma::vec& leading_values, size_t count) const {
  const arma::vec scaled = leading_values.head(count) * form_.scale();
  const auto are_close = [](double larger, double next) { return larger - next < kSeparateGap; };
  arma::mat found(size_, count, arma::fill::none);
  if (std::adjacent_find(scaled.begin(), scaled.end(), are_close) == scaled.end() &&
      form_.eigenvectors(scaled.memptr(), count, found.memptr())) {
    found = orthonormalize(runtime_, std::move(found));
  } else {
    found = clustered_vectors(arma::flipud(scaled));
  }
  form_.apply_basis(found.memptr(), count);
  return found;
}

Eigenpairs SymmetricEigen::leading(size_t count) const {
  const arma::vec found = values(std::min(count + 1, size_));
  return {vectors(found, count), found.head(count),
          count < size_ ? found[count] : arma::datum::nan};
}

}  // namespace hooi
