#ifndef HOOI_TENSOR_SLAB_REQUEST_H
#define HOOI_TENSOR_SLAB_REQUEST_H

#include "tensor/tensor_source.h"

namespace hooi {

// The indices from `first` on in one mode, and all indices in the others.
struct Slab {
  size_t mode;
  size_t first;
  size_t count;
};

// A question whose answer for a tensor is the sum, or the join, of its answers for slabs.
struct SlabRequest {
  enum Kind {
    kProject,
    // Of the unfolding along `mode`. The slabs must lie along another mode, with no factor.
    kGram,
    kSingleGram,
    kGramTimes,
    kGramDiagonal,
    // Of the unfolding along the slabs' own mode: (W operand)', and the diagonal of W W'.
    kTimes,
    kOwnDiagonal,
    kDistance,
    // TensorSource::times_core(). The slabs must lie along another mode, with no factor.
    kTimesCore,
  };

  Kind kind;
  Factors factors;
  size_t mode = 0;
  // The vectors to multiply or to remove, or for kDistance and kTimesCore the core's cells.
  arma::mat operand{};

  // The answer is of this degree in the data.
  int degree() const { return kind == kProject || kind == kTimes || kind == kTimesCore ? 1 : 2; }
};

// `cells` holds the slab alone. The request is for the whole tensor.
DenseTensor answer_for_slab(TensorSource& cells, const Slab& slab, size_t whole_size,
                            SlabRequest request);

// Builds the answer for a tensor from those for its slabs.
class AnswerBuilder {
 public:
  // `result` is resized when the first part comes.
  AnswerBuilder(const SlabRequest& request, const Shape& shape, DenseTensor& result)
      : request_(request), shape_(shape), result_(result) {}

  void add(const Slab& slab, const DenseView& part);
  void rescale(double factor);

 private:
  const SlabRequest& request_;
  Shape shape_;
  DenseTensor& result_;
  bool is_empty_ = true;
};

}  // namespace hooi

#endif
