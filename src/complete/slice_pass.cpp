#include "complete/slice_pass.h"

namespace hooi {
namespace {

// Slices are multiplied by the core together, as many as keep their projections in cache.
constexpr size_t kMostSlicesAtOnce = 48;
constexpr size_t kProjectionCells = size_t{1} << 17;
// Adding this many second moments of an entry costs as much as reading a cell.
constexpr double kMomentsPerRead = 4;

}  // namespace

SlicePass::SlicePass(ObservedCells& data, const Posterior& posterior, size_t mode)
    : runtime_(data.runtime()),
      tree_(data.tree(mode)),
      means_(runtime_, tree_, posterior.means(), true),
      moments_(runtime_, tree_, posterior.moments(), false),
      most_slices_(std::min(kMostSlicesAtOnce, ceil_div(kProjectionCells, moments_.length()))),
      firsts_(tree_.pieces(most_slices_)),
      load_{firsts_.size() - 1,
            data.count() * static_cast<double>(moments_.length()) / kMomentsPerRead} {}

size_t SlicePass::share() const {
  return most_slices_ * (means_.length() + moments_.length() + kWidestVector) +
         std::max(means_.scratch_size(), moments_.scratch_size());
}

SliceBatch SlicePass::project(size_t piece, size_t worker, Buffer<double>& memory) const {
  SliceBatch batch{};
  batch.first = firsts_[piece];
  batch.count = firsts_[piece + 1] - batch.first;
  batch.items = &tree_.levels().front().items[batch.first];
  batch.on_means = memory.data() + worker * share();
  batch.on_moments = batch.on_means + most_slices_ * means_.length();
  batch.squares = batch.on_moments + most_slices_ * moments_.length();
  double* scratch = batch.squares + most_slices_ * kWidestVector;
  means_.project(batch.first, batch.count, worker, scratch, batch.on_means);
  moments_.project(batch.first, batch.count, worker, scratch, batch.on_moments);
  for (size_t i = 0; i < batch.count; ++i)
    batch.squares[i] = means_.squared_values(batch.first + i);
  return batch;
}

void SlicePass::run(const Visit& visit) const {
  Buffer<double> memory(worker_count(runtime_, load_) * share());
  parallel_for(runtime_, load_,
               [&](size_t piece, size_t worker) { visit(project(piece, worker, memory)); });
}

CoreEquations SlicePass::run(const Visit& visit, const RowPosteriors& rows,
                             const arma::vec& weights) const {
  Buffer<double> memory(worker_count(runtime_, load_) * share());
  std::vector<SliceBatch> batches(worker_count(runtime_, load_));
  DenseTensor products = DenseTensor::zeros({means_.length(), rows.means.length()});
  DenseTensor information = DenseTensor::zeros({moments_.length(), rows.moments.length()});
  double squares = 0;
  const auto weight = [&](size_t item) { return weights.is_empty() ? 1 : weights[item]; };
  const auto add = [&](const SliceBatch& batch, const double* projected, const ItemRows& own,
                       DenseTensor& sum) {
    ItemRows weighted(batch.count, own.length());
    for (size_t i = 0; i < batch.count; ++i) {
      runtime_.kernels->add_scaled(weight(batch.items[i]), own.row(batch.items[i]), weighted.row(i),
                                   own.width());
    }
    runtime_.kernels->small_product({sum.shape()[0], batch.count, own.length(), projected,
                                     weighted.row(0), own.width(), 1, sum.data(), true});
  };
  parallel_reduce(
      runtime_, load_,
      [&](size_t piece, size_t worker) { visit(batches[worker] = project(piece, worker, memory)); },
      [&](size_t, size_t worker) {
        const SliceBatch& batch = batches[worker];
        add(batch, batch.on_means, rows.means, products);
        add(batch, batch.on_moments, rows.moments, information);
        for (size_t i = 0; i < batch.count; ++i)
          squares += weight(batch.items[i]) * batch.squares[i];
      });
  return {moments_.fold(information), means_.fold(products), squares};
}

CoreEquations core_equations(ObservedCells& data, const Posterior& posterior) {
  const size_t mode = data.groups().back().modes.front();
  const ModePosterior& own = posterior.modes[mode];
  return SlicePass(data, posterior, mode)
      .run([](const SliceBatch&) {}, *own.rows, own.noise.weights);
}

}  // namespace hooi
