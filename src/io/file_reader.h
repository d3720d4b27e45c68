#ifndef HOOI_IO_FILE_READER_H
#define HOOI_IO_FILE_READER_H

#include <cstdint>
#include <functional>
#include <string>

#include "linalg/dense_tensor.h"

namespace hooi {

// The cells from `first` on, `shape` of them in each mode.
struct Box {
  Shape first;
  Shape shape;
};

// One file's array. Sizes are in the tensor's order of modes, however the cells are stored.
struct FilePart {
  std::string path;
  Shape shape;
  std::uint64_t offset = 0;
  // As in NumPy: 'f', 'i', 'u' or 'b', and bytes per cell.
  char kind = 'f';
  size_t width = 8;
  bool swapped = false;
  bool row_major = false;
  // Set where a row-major file stands in for the tensor with its modes reversed.
  bool modes_reversed = false;
  // Where set, this reads in place of the fields above, and on the calling thread only.
  std::function<void(const Box&, double*)> read_through_r;
};

// Files side by side along the last mode.
class FileReader {
 public:
  explicit FileReader(std::vector<FilePart> parts) : parts_(std::move(parts)) {}

  // Writes the box in column-major order.
  void read(const Box& box, double* cells) const;

  // The modes along which slabs are read in the longest runs first.
  Shape slab_modes() const;
  bool needs_r() const { return static_cast<bool>(parts_.front().read_through_r); }
  // A cell as the user would index it, such as "[3, 1, 2]".
  std::string cell_name(const Shape& cell) const;
  // The file that holds this index of the last mode.
  const std::string& path_at(size_t index) const;

 private:
  std::vector<FilePart> parts_;
};

Shape reversed(Shape shape);
// Writes x with its modes in reverse order.
void reverse_modes(const DenseView& x, double* result);

}  // namespace hooi

#endif
