#include "noise/residuals.h"

#include "linalg/conjugate_gradients.h"
#include "tensor/product_chain.h"
#include "tucker/huber_loss.h"

namespace hooi {
namespace {

// The 98th percentile of the absolute value of a standard normal variable.
constexpr double kNormalTailSize = 2.3263478740408408;
constexpr double kTailShare = 0.98;
constexpr double kNormalKurtosis = 3;
// Clipping a cell and summing its powers, in cells read.
constexpr double kClippingCost = 4;
// The caller comes back with each new fit, so one call need only make good progress.
constexpr double kConditionalTolerance = 0.03;
constexpr size_t kMostConditionalSteps = 30;

struct Moments {
  double count = 0, within = 0, squares = 0, fourths = 0, raw_squares = 0, raw_fourths = 0,
         largest = 0;
};

// Clips in place, and replaces NaN by 0.
Moments clip_cells(const Runtime& runtime, double* cells, size_t count, double limit) {
  const Pieces pieces = cell_pieces(count);
  std::vector<Moments> parts(pieces.count());
  parallel_for(runtime, {pieces.count(), kClippingCost * static_cast<double>(count)},
               [&](size_t piece, size_t) {
                 Moments m;
                 for (size_t i = pieces.begin(piece), end = pieces.end(piece); i < end; ++i) {
                   const bool is_missing = std::isnan(cells[i]);
                   const double raw = is_missing ? 0 : cells[i];
                   const double clipped = cells[i] = std::clamp(raw, -limit, limit);
                   m.count += is_missing ? 0 : 1;
                   m.within += is_missing || clipped != raw ? 0 : 1;
                   m.squares += clipped * clipped;
                   m.fourths += clipped * clipped * clipped * clipped;
                   m.raw_squares += raw * raw;
                   m.raw_fourths += raw * raw * raw * raw;
                   m.largest = std::max(m.largest, std::abs(raw));
                 }
                 parts[piece] = m;
               });
  Moments all;
  for (const Moments& m : parts) {
    all = {all.count + m.count,
           all.within + m.within,
           all.squares + m.squares,
           all.fourths + m.fourths,
           all.raw_squares + m.raw_squares,
           all.raw_fourths + m.raw_fourths,
           std::max(all.largest, m.largest)};
  }
  return all;
}

double kurtosis(double count, double squares, double fourths) {
  return squares * squares > 0 ? count * fourths / (squares * squares) : kNormalKurtosis;
}

}  // namespace

ResidualSummary standardize_residuals(const Runtime& runtime, const DenseView& x,
                                      const Model& model, const ResidualOptions& options,
                                      double* residuals) {
  const size_t count = cell_count(x.shape);
  expand(runtime, model.core.view(), model.factors, residuals);
  for_each_cell(
      runtime, count, [=, data = x.data, scale = x.scale, weights = options.weights](size_t i) {
        residuals[i] =
            (scale * data[i] - residuals[i]) * (weights != nullptr ? std::sqrt(weights[i]) : 1);
      });
  if (std::any_of(options.scales.begin(), options.scales.end(),
                  [](const arma::vec& scales) { return !scales.is_empty(); })) {
    scale_items(runtime, {residuals, x.shape}, options.scales, residuals);
  }
  double limit = arma::datum::inf;
  if (std::isfinite(options.clip)) {
    const arma::vec sizes =
        size_quantiles(count, [=](size_t i) { return residuals[i]; }, {0.5, kTailShare});
    const double spread =
        std::max(sizes[0] / kNormalMedianSize, options.is_lenient ? sizes[1] / kNormalTailSize : 0);
    if (spread > 0) limit = options.clip * spread;
  }
  const Moments m = clip_cells(runtime, residuals, count, limit);
  const double size = std::sqrt(m.squares / m.count);
  const double to_unit = size > 0 ? 1 / size : 0;
  for_each_cell(runtime, count, [=](size_t i) { residuals[i] *= to_unit; });
  return {size / x.scale, kurtosis(m.count, m.squares, m.fourths), m.within / m.count,
          kurtosis(m.count, m.raw_squares, m.raw_fourths), m.largest * to_unit};
}

double variance_trend(const Runtime& runtime, const DenseView& x, const Model& model,
                      const double* residuals) {
  DenseTensor fitted(x.shape);
  expand(runtime, model.core.view(), model.factors, fitted.data());
  const auto mean = [&](const auto& term) {
    return sum_cells(runtime, fitted.size(),
                     [term, data = x.data, f = fitted.data(), residuals](size_t i) {
                       return std::isnan(data[i]) ? 0 : term(f[i], residuals[i] * residuals[i]);
                     });
  };
  const double count = mean([](double, double) { return 1.0; });
  const double spread = mean([](double, double square) { return (square - 1) * (square - 1); });
  const auto correlation = [&](const auto& level) {
    const double centre = mean([=](double f, double) { return level(f); }) / count;
    const double products =
        mean([=](double f, double square) { return (level(f) - centre) * (square - 1); });
    const double squares =
        mean([=](double f, double) { return (level(f) - centre) * (level(f) - centre); });
    return squares * spread > 0 ? std::abs(products) / std::sqrt(squares * spread) : 0;
  };
  return std::max(correlation([](double f) { return f; }),
                  correlation([](double f) { return std::abs(f); }));
}

arma::vec conditional_noise(const Runtime& runtime, const DenseView& noise, const Shape& missing,
                            const Factors& precisions) {
  const arma::uvec cells = arma::conv_to<arma::uvec>::from(missing);
  const size_t count = cell_count(noise.shape);
  arma::vec whole(noise.data, count);
  arma::vec image(count, arma::fill::none);
  const auto times_precision = [&]() -> arma::vec {
    expand(runtime, {whole.memptr(), noise.shape}, precisions, image.memptr());
    return image.elem(cells);
  };
  const arma::vec guess = whole.elem(cells);
  const arma::vec gradient = times_precision();
  whole.zeros();
  const LinearSystem system{[&](const arma::vec& v) {
                              whole.elem(cells) = v;
                              return times_precision();
                            },
                            kConditionalTolerance, kMostConditionalSteps};
  return guess - conjugate_gradients(system, gradient).values;
}

}  // namespace hooi
