#include "tensor/slab_request.h"

#include "kernels/kernel_table.h"

namespace hooi {
namespace {

DenseTensor as_tensor(const arma::mat& m) {
  return DenseTensor::copy_of({m.memptr(), {m.n_rows, m.n_cols}});
}

DenseTensor cut_slab(const DenseView& x, const Slab& slab) {
  DenseTensor result(resized(x.shape, slab.mode, slab.count));
  const ModeSplit split = split_at(x.shape, slab.mode);
  const size_t run = split.left * slab.count;
  for (size_t s = 0; s < split.right; ++s) {
    std::copy_n(x.data + (s * split.size + slab.first) * split.left, run, result.data() + s * run);
  }
  return result;
}

DenseTensor answer_of_unfolding(TensorSource& cells, const SlabRequest& request) {
  const auto w = cells.unfolding(request.mode, request.factors);
  switch (request.kind) {
    case SlabRequest::kGram:
      return as_tensor(w->gram(Precision::kDouble, request.operand));
    case SlabRequest::kSingleGram:
      return as_tensor(w->gram(Precision::kSingle, request.operand));
    case SlabRequest::kGramTimes:
      return as_tensor(w->gram_times(request.operand));
    case SlabRequest::kTimes: {
      if (w->in_memory() != nullptr) {
        return as_tensor(multiply(cells.runtime(), *w->in_memory(), request.operand).t());
      }
      const DenseTensor whole = cells.project(request.factors);
      return as_tensor(
          multiply(cells.runtime(), whole.view().unfolding(request.mode), request.operand).t());
    }
    default:
      return as_tensor(w->gram_diagonal().t());
  }
}

}  // namespace

DenseTensor answer_for_slab(TensorSource& cells, const Slab& slab, size_t whole_size,
                            SlabRequest request) {
  const Shape core_shape =
      projected_shape(resized(cells.shape(), slab.mode, whole_size), request.factors);
  Factor& along = request.factors[slab.mode];
  if (along) along = Factor(along->rows(slab.first, slab.first + slab.count - 1), along.serial());
  if (request.kind == SlabRequest::kProject) return cells.project(request.factors);
  const DenseView core{request.operand.memptr(), core_shape};
  if (request.kind == SlabRequest::kTimesCore) {
    return as_tensor(cells.times_core(request.mode, request.factors, cut_slab(core, slab).view()));
  }
  if (request.kind != SlabRequest::kDistance) return answer_of_unfolding(cells, request);
  const double distance = cells.squared_distance(
      along ? DenseTensor::copy_of(core) : cut_slab(core, slab), request.factors);
  return DenseTensor::copy_of({&distance, {1, 1}});
}

void AnswerBuilder::add(const Slab& slab, const DenseView& part) {
  const bool by_row =
      request_.kind == SlabRequest::kTimes || request_.kind == SlabRequest::kOwnDiagonal;
  const bool joins =
      by_row || (request_.kind == SlabRequest::kProject && !request_.factors[slab.mode]);
  const size_t mode = by_row || !joins ? 1 : slab.mode;
  if (std::exchange(is_empty_, false)) {
    result_.reshape(joins ? resized(part.shape, mode, shape_[slab.mode]) : part.shape);
    std::fill_n(result_.data(), result_.size(), 0.0);
  }
  const ModeSplit split = split_at(result_.shape(), mode);
  const size_t run = split.left * part.shape[mode];
  for (size_t s = 0; s < split.right; ++s) {
    double* to = result_.data() + (s * split.size + (joins ? slab.first : 0)) * split.left;
    portable_kernels().add_scaled(part.scale, part.data + s * run, to, run);
  }
}

void AnswerBuilder::rescale(double factor) {
  if (is_empty_) return;
  std::for_each(result_.data(), result_.data() + result_.size(),
                [=](double& cell) { cell *= factor; });
}

}  // namespace hooi
