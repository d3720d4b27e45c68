#include "complete/tree_walks.h"

#include <array>

namespace hooi {
namespace {

// A batch of sums stays in the L2 cache.
constexpr size_t kBatchCells = size_t{1} << 15;
constexpr size_t kSlicesPerResidualPiece = 1024;
// Looking at the clock for every node would show in the time of small slices.
constexpr size_t kNodesPerPoll = 256;

constexpr auto kSingles = [] {
  std::array<std::uint32_t, kEntryBatch + 1> starts{};
  for (size_t i = 0; i < starts.size(); ++i) starts[i] = i;
  return starts;
}();

}  // namespace

StridedMatrix ItemRows::transposed() const {
  return {cells_.data(), StridedIndex::even(length_, 1), StridedIndex::even(items(), width()), 1};
}

arma::vec ItemRows::average() const {
  arma::vec sum(length_, arma::fill::zeros);
  for (size_t item = 0; item < items(); ++item) {
    for (size_t j = 0; j < length_; ++j) sum[j] += row(item)[j];
  }
  return sum / static_cast<double>(items());
}

arma::mat ItemRows::to_matrix() const {
  return arma::mat(cells_.data(), width(), items()).head_rows(length_).t();
}

ItemRows ItemRows::mapped(const Runtime& runtime, const arma::mat& map) const {
  ItemRows result(items(), map.n_rows);
  const arma::mat padded = arma::resize(map, result.width(), length_);
  const Pieces pieces{items(), ceil_div(kBatchCells, width())};
  parallel_for(runtime,
               {pieces.count(), static_cast<double>(items() * padded.n_elem) / kProductsPerRead},
               [&](size_t piece, size_t) {
                 const size_t first = pieces.begin(piece);
                 runtime.kernels->small_product({result.width(), length_, pieces.size(piece),
                                                 padded.memptr(), row(first), 1, width(),
                                                 result.row(first), false});
               });
  return result;
}

SliceProjector::SliceProjector(const Runtime& runtime, const EntryTree& tree, ModeRows rows,
                               bool with_values)
    : runtime_(runtime),
      tree_(tree),
      rows_(std::move(rows)),
      with_values_(with_values),
      lengths_(tree.fibre_level() + 1, rows_at(tree.fibre_level() + 1).width()),
      offsets_{0} {
  for (size_t level = tree.fibre_level(); level > 0; --level) {
    lengths_[level - 1] = cell_count({lengths_[level], rows_at(level).length()});
  }
  for (size_t level = 0; level < lengths_.size(); ++level) {
    batches_.push_back(level == 0 ? 1
                                  : std::min(kEntryBatch, ceil_div(kBatchCells, lengths_[level])));
    offsets_.push_back(offsets_.back() +
                       batches_[level] * (lengths_[level] + rows_at(level).width()));
  }
}

template <class Visit>
void SliceProjector::for_each_core_cell(const Visit& visit) const {
  Shape shape;
  for (const WeightedRows& mode : rows_) shape.push_back(mode.rows->length());
  const Shape positions = positions_along(shape, tree_.inner_modes());
  const ItemRows& deepest = rows_at(lengths_.size());
  const ModeSplit split = split_at(shape, tree_.levels().front().mode);
  for (size_t i = 0; i < positions.size(); ++i) {
    const size_t cell = i / deepest.length() * deepest.width() + i % deepest.length();
    for (size_t j = 0; j < split.size; ++j) visit(cell, j, positions[i] + j * split.left);
  }
}

DenseTensor SliceProjector::unfold(const arma::vec& core) const {
  const size_t width = rows_at(0).width();
  DenseTensor unfolded = DenseTensor::zeros({width, length()});
  for_each_core_cell([&](size_t cell, size_t j, size_t position) {
    unfolded.data()[cell * width + j] = core[position];
  });
  return unfolded;
}

arma::vec SliceProjector::fold(const DenseTensor& transposed) const {
  size_t cells = 1;
  for (const WeightedRows& mode : rows_) cells *= mode.rows->length();
  arma::vec core(cells);
  for_each_core_cell([&](size_t cell, size_t j, size_t position) {
    core[position] = transposed.data()[j * length() + cell];
  });
  return core;
}

void SliceProjector::sum_nodes(size_t level, size_t first, size_t count, size_t worker,
                               double* scratch, double* result) const {
  const std::vector<std::uint32_t>& starts = tree_.levels()[level].starts;
  const std::vector<std::uint32_t>& items = tree_.levels()[level + 1].items;
  const ItemRows& rows = rows_at(level + 1);
  const double* weights = weights_at(level + 1);
  if (level == tree_.fibre_level()) {
    runtime_.kernels->sum_fibres({rows.row(0), rows.width(), items.data(),
                                  with_values_ ? tree_.values().data() : nullptr, weights,
                                  items.size(), starts.data() + first, count, result});
    return;
  }
  const size_t batch = batches_[level + 1];
  const size_t length = lengths_[level + 1];
  double* sums = scratch + offsets_[level + 1];
  double* picked = sums + batch * length;
  for (size_t node = first; node < first + count; ++node, result += lengths_[level]) {
    for (size_t child = starts[node]; child < starts[node + 1]; child += batch) {
      if (worker == 0 && child % kNodesPerPoll < batch) runtime_.poll();
      const size_t taken = std::min(batch, starts[node + 1] - child);
      // As fibres of one entry each, the children's rows are weighted and fetched ahead.
      runtime_.kernels->sum_fibres({rows.row(0), rows.width(), items.data() + child, nullptr,
                                    weights, items.size() - child, kSingles.data(), taken, picked});
      sum_nodes(level + 1, child, taken, worker, scratch, sums);
      runtime_.kernels->small_product({length, taken, rows.length(), sums, picked, rows.width(), 1,
                                       result, child > starts[node]});
    }
  }
}

double SliceProjector::sum_squares(size_t level, size_t node) const {
  const std::vector<std::uint32_t>& starts = tree_.levels()[level].starts;
  const std::vector<std::uint32_t>& items = tree_.levels()[level + 1].items;
  const std::vector<double>& values = tree_.values();
  const double* weights = weights_at(level + 1);
  double sum = 0;
  for (size_t child = starts[node]; child < starts[node + 1]; ++child) {
    const double squares = level == tree_.fibre_level() ? values[child] * values[child]
                                                        : sum_squares(level + 1, child);
    sum += weights == nullptr ? squares : weights[items[child]] * squares;
  }
  return sum;
}

// `above` is the core, contracted with the rows of the node's ancestors.
double SliceProjector::descend(size_t level, size_t node, const double* above, size_t worker,
                               double* scratch, double* residuals) const {
  if (worker == 0 && node % kNodesPerPoll == 0) runtime_.poll();
  const EntryTree::Level& nodes = tree_.levels()[level];
  double* partial = scratch + offsets_[level];
  runtime_.kernels->small_product({lengths_[level], rows_at(level).length(), 1, above,
                                   rows_at(level).row(nodes.items[node]), 1, 0, partial, false});
  const std::vector<std::uint32_t>& items = tree_.levels()[level + 1].items;
  const ItemRows& rows = rows_at(level + 1);
  double sum = 0;
  for (size_t child = nodes.starts[node]; child < nodes.starts[node + 1]; ++child) {
    if (level < tree_.fibre_level()) {
      sum += descend(level + 1, child, partial, worker, scratch, residuals);
      continue;
    }
    const double* ahead = rows.row(items[std::min(child + kWidestVector, items.size() - 1)]);
    __builtin_prefetch(ahead);
    __builtin_prefetch(ahead + rows.length() - 1);
    const double residual = tree_.values()[child] -
                            runtime_.kernels->dot(partial, rows.row(items[child]), rows.width());
    if (residuals != nullptr) residuals[child] = residual;
    sum += residual * residual;
  }
  return sum;
}

double SliceProjector::squared_residuals(const arma::vec& core, double* residuals) const {
  DenseTensor transposed = DenseTensor::zeros({length(), rows_at(0).length()});
  for_each_core_cell([&](size_t cell, size_t j, size_t position) {
    transposed.data()[j * length() + cell] = core[position];
  });
  const Shape firsts = tree_.pieces(kSlicesPerResidualPiece);
  const Workload load{firsts.size() - 1, static_cast<double>(tree_.values().size() * length())};
  Buffer<double> memory(worker_count(runtime_, load) * scratch_size());
  return parallel_sum(runtime_, load, [&](size_t piece, size_t worker) {
    double sum = 0;
    for (size_t slice = firsts[piece]; slice < firsts[piece + 1]; ++slice) {
      sum += descend(0, slice, transposed.data(), worker, memory.data() + worker * scratch_size(),
                     residuals);
    }
    return sum;
  });
}

}  // namespace hooi
