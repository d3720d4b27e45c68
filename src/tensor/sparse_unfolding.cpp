#include "tensor/sparse_unfolding.h"

#include <numeric>

namespace hooi {
namespace {

// Each piece adds into a result of its own, so it needs this many entries per row to outweigh that.
constexpr size_t kEntriesPerResultRow = 8;
constexpr size_t kMostResultPieces = 32;
constexpr size_t kRunsPerPoll = 4096;

// Adds to `result` each run's block of the unfolding, times the matrix that `write_sums` gives for
// that run. It returns false to skip a run.
template <class WriteSums>
arma::mat scatter_runs(const Runtime& runtime, const SparseLayout& layout, const RowTables& tables,
                       const WriteSums& write_sums, arma::mat result) {
  const EntryRun all = tables.run();
  const size_t rows = result.n_rows;
  const size_t stride = all.sums_stride;
  const Shape firsts = layout.balanced_pieces(
      std::clamp<size_t>(all.entries / (kEntriesPerResultRow * rows), 1, kMostResultPieces));
  const Workload load{firsts.size() - 1, static_cast<double>(all.entries * tables.sums_size())};
  const size_t share = rows * stride + tables.sums_size() + tables.scratch_size();
  Buffer<double> memory(worker_count(runtime, load) * share);
  parallel_reduce(
      runtime, load,
      [&](size_t piece, size_t worker) {
        double* part = memory.data() + worker * share;
        double* sums = part + rows * stride;
        double* scratch = sums + tables.sums_size();
        std::fill(part, scratch, 0.0);
        EntryRun entries = all;
        for (size_t run = firsts[piece]; run < firsts[piece + 1]; ++run) {
          entries.begin = layout.begin(run);
          entries.end = layout.end(run);
          if (!write_sums(run, entries, scratch, sums)) continue;
          runtime.kernels->scatter_entries(entries, sums, scratch, part);
        }
      },
      [&](size_t, size_t worker) {
        const double* part = memory.data() + worker * share;
        for (size_t i = 0; i < rows; ++i) {
          for (size_t j = 0; j < result.n_cols; ++j) result.at(i, j) += part[i * stride + j];
        }
      });
  return result;
}

}  // namespace

SparseUnfolding::SparseUnfolding(const Runtime& runtime, std::shared_ptr<const SparseLayout> layout,
                                 const Shape& shape, size_t mode, Factors factors)
    : runtime_(runtime),
      layout_(std::move(layout)),
      mode_(mode),
      factors_(std::move(factors)),
      rows_(shape[mode]),
      table_memory_(shape.size()) {
  columns_ = approximate_cells(resized(projected_shape(shape, factors_), mode, 1));
  lone_diagonal_ = diagonal_of(true);
}

arma::vec SparseUnfolding::diagonal_of(bool lone) const {
  const std::uint32_t* row_of = layout_->indices(mode_);
  arma::vec diagonal(rows_, arma::fill::zeros);
  const bool is_projected = !projected_modes(factors_).empty();
  Shape entries;
  std::vector<double> weights;
  std::vector<double> sum;
  for (size_t run = 0; run < layout_->runs(); ++run) {
    if (run % kRunsPerPoll == 0) runtime_.poll();
    if ((layout_->end(run) - layout_->begin(run) == 1) != lone) continue;
    if (lone && !is_projected) {
      const size_t entry = layout_->begin(run);
      diagonal[row_of[entry]] += layout_->values()[entry] * layout_->values()[entry];
      continue;
    }
    entries.resize(layout_->end(run) - layout_->begin(run));
    std::iota(entries.begin(), entries.end(), layout_->begin(run));
    std::sort(entries.begin(), entries.end(),
              [&](size_t a, size_t b) { return row_of[a] < row_of[b]; });
    for (size_t k = 0; k < entries.size(); ++k) {
      weights.assign(1, layout_->values()[entries[k]]);
      for (size_t mode = 0; mode < factors_.size(); ++mode) {
        if (!factors_[mode]) continue;
        const arma::mat& u = *factors_[mode];
        const size_t length = weights.size();
        weights.resize(length * u.n_cols);
        for (size_t j = weights.size(); j-- > 0;) {
          weights[j] = weights[j % length] * u.at(layout_->indices(mode)[entries[k]], j / length);
        }
      }
      sum.resize(weights.size());
      runtime_.kernels->add_scaled(1, weights.data(), sum.data(), sum.size());
      if (k + 1 < entries.size() && row_of[entries[k + 1]] == row_of[entries[k]]) continue;
      diagonal[row_of[entries[k]]] += runtime_.kernels->dot(sum.data(), sum.data(), sum.size());
      sum.clear();
    }
  }
  return diagonal;
}

arma::vec SparseUnfolding::gram_diagonal() const { return lone_diagonal_ + diagonal_of(false); }

arma::mat SparseUnfolding::gram_times(const arma::mat& v) const {
  RowTables tables(*layout_, table_memory_);
  tables.add(mode_, v);
  for (size_t mode = 0; mode < factors_.size(); ++mode) {
    if (factors_[mode]) tables.add(mode, *factors_[mode]);
  }
  const auto gather = [&](size_t, const EntryRun& entries, double* scratch, double* sums) {
    if (entries.end - entries.begin == 1) return false;
    runtime_.kernels->gather_entries(entries, scratch, sums);
    return true;
  };
  return scatter_runs(runtime_, *layout_, tables, gather, v.each_col() % lone_diagonal_);
}

arma::mat SparseUnfolding::gram(Precision, const arma::mat& removed) const {
  return gram_by_products(runtime_, *this, removed);
}

arma::mat entries_times_core(const Runtime& runtime, const SparseLayout& layout, size_t mode,
                             const Factors& factors, const DenseView& core,
                             std::vector<Buffer<double>>& table_memory) {
  Shape modes = projected_modes(without(factors, mode));
  modes.insert(modes.begin(), mode);
  RowTables tables(layout, table_memory);
  for (const size_t compressed : modes) tables.add(compressed, *factors[compressed]);
  const Shape offsets = positions_along(core.shape, modes);
  Shape strides;
  for (const size_t key : layout.keys()) strides.push_back(split_at(core.shape, key).left);
  const auto copy_slice = [&](size_t run, const EntryRun& entries, double*, double* sums) {
    const double* slice = core.data;
    for (size_t k = 0; k < strides.size(); ++k) {
      slice += layout.indices(layout.keys()[k])[run] * strides[k];
    }
    const size_t* offset = offsets.data();
    for (size_t j = 0; j < entries.weight_count; ++j, sums += entries.sums_stride) {
      for (size_t i = 0; i < entries.lead.rank; ++i) sums[i] = core.scale * slice[*offset++];
    }
    return true;
  };
  return scatter_runs(runtime, layout, tables, copy_slice, arma::zeros(arma::size(*factors[mode])));
}

}  // namespace hooi
