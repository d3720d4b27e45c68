#include "complete/covariance_mode.h"

#include "linalg/symmetric_eigen.h"

namespace hooi {
namespace {

// Smaller eigenvalues, relative to the largest, are rounding.
constexpr double kLeastEigenvalue = 1e-13;

// Priors count as this many more fibres. Few fibres inform the signal, and without a prior its
// covariance collapses to low rank. On ten real arrays, 0.1 to 1 per item for the signal, and 1 to
// 30 for the noise, gave errors within 4% of each other in the geometric mean.
constexpr double kSignalFibres = 2;
constexpr double kSignalFibresPerItem = 0.25;
constexpr double kNoiseFibresPerItem = 3;
constexpr double kVarianceFibres = 10;

// Relative to the mean. Without a floor, that of a slice of zeros would vanish.
constexpr double kLeastItemVariance = 1e-6;

// Keeps the prior's covariance well conditioned.
constexpr double kMostAutocorrelation = 0.99;
// Keeps the excess over the common correlation finite where all items are the same.
constexpr double kMostCommonCorrelation = 1 - 1e-3;
// Keeps the prior of the variances positive where the cells show no noise.
constexpr double kLeastVarianceRatio = 1e-3;

Eigenpairs positive_eigenpairs(const Runtime& runtime, const arma::mat& a) {
  Eigenpairs found = SymmetricEigen(runtime, a).leading(a.n_rows);
  found.values.clamp(std::max(kLeastEigenvalue * found.values[0], kTinyVariance), arma::datum::inf);
  return found;
}

// Of a covariance, which is root times its transpose.
struct Root {
  arma::mat root;
  arma::mat inverse;
};

// How much more alike neighbouring items are than any two. It is near 0 if they have no order.
double excess_autocorrelation(const arma::mat& correlations) {
  const auto items = static_cast<double>(correlations.n_rows);
  const double common = std::clamp((arma::accu(correlations) - items) / (items * (items - 1)), 0.0,
                                   kMostCommonCorrelation);
  return std::clamp((arma::mean(correlations.diag(1)) - common) / (1 - common), 0.0,
                    kMostAutocorrelation);
}

// Adds fibres from an autoregression with the covariance's own variances.
void add_prior(const Runtime& runtime, const Root& covariance, double fibres, double size,
               Evidence& evidence) {
  const arma::mat own = gram(runtime, strided(covariance.root));
  const arma::vec scales = arma::sqrt(own.diag());
  const double step = excess_autocorrelation(own / (scales * scales.t()));
  arma::mat prior = covariance.inverse.each_row() %
                    arma::sqrt(own.diag() + kLeastItemVariance * arma::mean(own.diag())).t();
  // Multiplies by the autoregression's Cholesky factor.
  for (size_t j = prior.n_cols - 1; j > 0; --j) {
    prior.col(j - 1) += step * prior.col(j);
    prior.col(j) *= std::sqrt(1 - step * step);
  }
  evidence.shown += fibres * size * gram(runtime, strided(prior));
  evidence.expected += fibres;
}

// The step is the geometric mean of `shown` and the inverse of `expected`.
Root step_root(const Runtime& runtime, const Evidence& evidence) {
  const arma::vec scales = arma::sqrt(evidence.expected);
  const Eigenpairs found = positive_eigenpairs(runtime, evidence.shown % (scales * scales.t()));
  const arma::mat sizes = (1 / scales) * arma::pow(found.values, 0.25).t();
  return {found.vectors % sizes, (found.vectors / sizes).t()};
}

// The same for variances alone, whose prior is their geometric mean.
arma::vec variance_steps(const Evidence& evidence, const arma::vec& variances) {
  const double size =
      std::max(arma::accu(evidence.shown) / arma::accu(evidence.expected), kLeastVarianceRatio);
  const arma::vec prior = size * std::exp(arma::mean(arma::log(variances))) / variances;
  return arma::sqrt((evidence.shown + kVarianceFibres * prior) /
                    (evidence.expected + kVarianceFibres));
}

ModeMap update_diagonal(const Evidence& signal, const Evidence& noise, ModeCovariance& mode) {
  const arma::vec variances = arma::square(mode.from_joint);
  const arma::vec noise_steps = variance_steps(noise, variances);
  mode.ratios %= variance_steps(signal, variances % mode.ratios) / noise_steps;
  mode.from_joint %= arma::sqrt(noise_steps);
  mode.to_joint = 1 / mode.from_joint;
  return 1 / arma::sqrt(noise_steps);
}

}  // namespace

ModeCovariance first_covariance(const Runtime& runtime, const ModeMap& signal, double noise) {
  const double size = std::sqrt(noise);
  if (signal.n_cols == 1) {
    const arma::vec sizes(signal.n_rows, arma::fill::value(size));
    return {1 / sizes, sizes, signal / noise};
  }
  const Eigenpairs found = positive_eigenpairs(runtime, signal);
  return {found.vectors.t() / size, found.vectors * size, found.values / noise};
}

ModeMap update_covariance(const Runtime& runtime, Evidence signal, Evidence noise,
                          ModeCovariance& mode) {
  if (mode.is_diagonal()) return update_diagonal(signal, noise, mode);
  const auto items = static_cast<double>(mode.ratios.n_elem);
  const arma::vec sizes = arma::sqrt(mode.ratios);
  add_prior(runtime, {mode.from_joint.each_row() % sizes.t(), mode.to_joint.each_col() / sizes},
            kSignalFibres + kSignalFibresPerItem * items, 1, signal);
  add_prior(runtime, {mode.from_joint, mode.to_joint}, kNoiseFibresPerItem * items,
            arma::trace(noise.shown) / arma::accu(noise.expected), noise);
  const Root noise_step = step_root(runtime, noise);
  const arma::mat signal_root = step_root(runtime, signal).root.each_col() % sizes;
  const arma::mat whitened = multiply(runtime, noise_step.inverse, signal_root);
  const Eigenpairs joint = positive_eigenpairs(runtime, gram(runtime, strided(whitened)));
  ModeMap change = inner_products(runtime, joint.vectors, noise_step.inverse);
  mode = {multiply(runtime, change, mode.to_joint),
          multiply(runtime, mode.from_joint, multiply(runtime, noise_step.root, joint.vectors)),
          joint.values};
  return change;
}

}  // namespace hooi
