#include "linalg/dense_tensor.h"

#include <algorithm>

#include "kernels/mode_product.h"
#include "kernels/scan.h"

namespace hooi {

size_t cell_count(const Shape& shape) {
  size_t cells = 1;
  for (const size_t size : shape) {
    if (__builtin_mul_overflow(cells, size, &cells)) throw std::bad_alloc();
  }
  return cells;
}

double approximate_cells(const Shape& shape) {
  double cells = 1;
  for (const size_t size : shape) cells *= static_cast<double>(size);
  return cells;
}

ModeSplit split_at(const Shape& shape, size_t mode) {
  ModeSplit split{1, shape[mode], 1};
  for (size_t k = 0; k < mode; ++k) split.left *= shape[k];
  for (size_t k = mode + 1; k < shape.size(); ++k) split.right *= shape[k];
  return split;
}

Shape resized(Shape shape, size_t mode, size_t size) {
  shape[mode] = size;
  return shape;
}

Shape positions_along(const Shape& shape, const Shape& modes) {
  Shape positions{0};
  for (const size_t mode : modes) {
    const size_t length = positions.size();
    const size_t stride = split_at(shape, mode).left;
    for (size_t i = length; i < length * shape[mode]; ++i) {
      positions.push_back(positions[i - length] + stride);
    }
  }
  return positions;
}

DenseTensor DenseTensor::zeros(const Shape& shape) {
  DenseTensor result(shape);
  std::fill_n(result.data(), result.size(), 0.0);
  return result;
}

DenseTensor DenseTensor::copy_of(const DenseView& view) {
  DenseTensor result(view.shape);
  std::transform(view.data, view.data + result.size(), result.data(),
                 [scale = view.scale](double cell) { return cell * scale; });
  return result;
}

void DenseTensor::reshape(const Shape& shape) {
  cells_.reserve(cell_count(shape));
  shape_ = shape;
}

double squared_norm(const Runtime& runtime, const DenseTensor& x) {
  return sum_of_squares(runtime, x.data(), x.size());
}

void contract(const Runtime& runtime, const DenseView& x, size_t mode, StridedMatrix u,
              double* result) {
  u.scale *= x.scale;
  mode_product(runtime, x.data, split_at(x.shape, mode), u, result);
}

void contract(const Runtime& runtime, const DenseView& x, size_t mode, const StridedMatrix& u,
              DenseTensor& result) {
  result.reshape(resized(x.shape, mode, u.columns.count));
  contract(runtime, x, mode, u, result.data());
}

DenseTensor contract(const Runtime& runtime, const DenseView& x, size_t mode,
                     const StridedMatrix& u) {
  DenseTensor result;
  contract(runtime, x, mode, u, result);
  return result;
}

}  // namespace hooi
