#ifndef HOOI_LINALG_DENSE_TENSOR_H
#define HOOI_LINALG_DENSE_TENSOR_H

#include <cstddef>
#include <vector>

#include "kernels/buffer.h"
#include "kernels/runtime.h"
#include "kernels/strided.h"

namespace hooi {

using std::size_t;
using Shape = std::vector<size_t>;

// Throws std::bad_alloc when no array could have that many.
size_t cell_count(const Shape& shape);
// For shapes that may be past any array.
double approximate_cells(const Shape& shape);
ModeSplit split_at(const Shape& shape, size_t mode);
Shape resized(Shape shape, size_t mode, size_t size);
// The positions of the cells whose indices are 0 in all but these modes.
Shape positions_along(const Shape& shape, const Shape& modes);

// Column-major cells that someone else owns, times `scale`.
struct DenseView {
  const double* data;
  Shape shape;
  double scale = 1;

  StridedMatrix unfolding(size_t mode) const {
    return StridedMatrix::unfolding(data, split_at(shape, mode), scale);
  }
};

// Column-major cells of our own. They start uninitialised.
class DenseTensor {
 public:
  DenseTensor() = default;
  explicit DenseTensor(const Shape& shape) { reshape(shape); }
  static DenseTensor zeros(const Shape& shape);
  static DenseTensor copy_of(const DenseView& view);

  // Keeps the memory where it is large enough, and discards the contents.
  void reshape(const Shape& shape);

  const Shape& shape() const { return shape_; }
  size_t size() const { return cell_count(shape_); }
  double* data() { return cells_.data(); }
  const double* data() const { return cells_.data(); }
  DenseView view() const { return {data(), shape_}; }

 private:
  Shape shape_;
  Buffer<double> cells_;
};

double squared_norm(const Runtime& runtime, const DenseTensor& x);

// Sums `mode` of x against the rows of u, which leaves that mode with one index per column of u.
void contract(const Runtime& runtime, const DenseView& x, size_t mode, StridedMatrix u,
              double* result);
void contract(const Runtime& runtime, const DenseView& x, size_t mode, const StridedMatrix& u,
              DenseTensor& result);
DenseTensor contract(const Runtime& runtime, const DenseView& x, size_t mode,
                     const StridedMatrix& u);

}  // namespace hooi

#endif
