#include "io/file_reader.h"

#include <algorithm>
#include <cstring>
#include <fstream>
#include <limits>
#include <numeric>
#include <utility>

#include "linalg/error.h"

namespace hooi {
namespace {

// Cells are converted in pieces of this size, which stay in the cache.
constexpr size_t kConvertedBytes = size_t{1} << 18;

// IEEE 754 half precision: a sign, 5 bits of exponent with a bias of 15, and 10 of fraction.
struct Half {
  std::uint16_t bits;

  explicit operator double() const {
    // IEEE 754 half precision: a sign bit, 5 bits of exponent and 10 of fraction.
    const int exponent = (bits >> 10) & 31;
    const int fraction = bits & 1023;
    const double sign = bits >> 15 ? -1 : 1;
    if (exponent == 31) {
      return fraction == 0 ? sign * std::numeric_limits<double>::infinity()
                           : std::numeric_limits<double>::quiet_NaN();
    }
    // Every finite value is a whole multiple of the least subnormal one, 2^-24.
    const std::int64_t units =
        exponent == 0 ? fraction : std::int64_t{1024 + fraction} << (exponent - 1);
    return sign * static_cast<double>(units) * 0x1p-24;
  }
};

template <class Cell>
void convert_cells(const char* bytes, size_t count, double* cells) {
  // Blocks of a fixed length let the compiler use vectors.
  constexpr size_t block = 16;
  Cell values[block];
  size_t done = 0;
  for (; done + block <= count; done += block) {
    std::memcpy(values, bytes + done * sizeof(Cell), sizeof values);
    for (size_t i = 0; i < block; ++i) cells[done + i] = static_cast<double>(values[i]);
  }
  std::memcpy(values, bytes + done * sizeof(Cell), (count - done) * sizeof(Cell));
  for (size_t i = 0; done + i < count; ++i) cells[done + i] = static_cast<double>(values[i]);
}

template <class Signed>
auto integer_converter(bool is_signed) {
  return is_signed ? convert_cells<Signed> : convert_cells<std::make_unsigned_t<Signed>>;
}

auto converter(const FilePart& part) {
  if (part.kind == 'f' && part.width == 2) return convert_cells<Half>;
  if (part.kind == 'f') return part.width == 4 ? convert_cells<float> : convert_cells<double>;
  const bool is_signed = part.kind == 'i';
  switch (part.width) {
    case 1:
      return integer_converter<std::int8_t>(is_signed);
    case 2:
      return integer_converter<std::int16_t>(is_signed);
    case 4:
      return integer_converter<std::int32_t>(is_signed);
    default:
      return integer_converter<std::int64_t>(is_signed);
  }
}

class PartStream {
 public:
  explicit PartStream(const FilePart& part) : part_(part) {
    stream_.rdbuf()->pubsetbuf(nullptr, 0);
    stream_.open(part.path, std::ios::binary);
    if (!stream_) throw Error("file", "The file " + part.path + " can no longer be opened.");
  }

  void read(std::uint64_t position, size_t count, double* cells) {
    stream_.seekg(static_cast<std::streamoff>(part_.offset + position * part_.width));
    if (part_.kind == 'f' && part_.width == sizeof(double) && !part_.swapped) {
      return read_bytes(reinterpret_cast<char*>(cells), count);
    }
    const Pieces pieces{count, kConvertedBytes / part_.width};
    bytes_.reserve(pieces.size(0) * part_.width);
    for (size_t piece = 0; piece < pieces.count(); ++piece) {
      char* bytes = bytes_.data();
      read_bytes(bytes, pieces.size(piece));
      for (size_t i = 0; part_.swapped && i < pieces.size(piece); ++i) {
        std::reverse(bytes + i * part_.width, bytes + (i + 1) * part_.width);
      }
      converter(part_)(bytes, pieces.size(piece), cells + pieces.begin(piece));
    }
  }

 private:
  void read_bytes(char* bytes, size_t cells) {
    if (!stream_.read(bytes, static_cast<std::streamsize>(cells * part_.width))) {
      throw Error("file",
                  "The file " + part_.path + " changed while it was read: it now ends early.");
    }
  }

  const FilePart& part_;
  std::ifstream stream_;
  Buffer<char> bytes_;
};

// `stored` is the file's shape, fastest mode first, and the box is in that order too.
void read_runs(const FilePart& part, const Shape& stored, const Box& box, double* cells) {
  size_t joined = 1;
  while (joined < stored.size() && box.shape[joined - 1] == stored[joined - 1]) ++joined;
  const size_t run = split_at(box.shape, joined - 1).left * box.shape[joined - 1];
  PartStream stream(part);
  for (size_t index = 0; index < cell_count(box.shape) / run; ++index) {
    std::uint64_t position = 0;
    size_t rest = index;
    for (size_t mode = 0, stride = 1; mode < stored.size(); stride *= stored[mode++]) {
      position += (box.first[mode] + (mode < joined ? 0 : rest % box.shape[mode])) * stride;
      if (mode >= joined) rest /= box.shape[mode];
    }
    stream.read(position, run, cells + index * run);
  }
}

void read_part(const FilePart& part, const Box& box, double* cells) {
  if (part.read_through_r) return part.read_through_r(box, cells);
  if (!part.row_major) return read_runs(part, part.shape, box, cells);
  DenseTensor stored(reversed(box.shape));
  read_runs(part, reversed(part.shape), {reversed(box.first), stored.shape()}, stored.data());
  reverse_modes(stored.view(), cells);
}

}  // namespace

Shape reversed(Shape shape) {
  std::reverse(shape.begin(), shape.end());
  return shape;
}

void reverse_modes(const DenseView& x, double* result) {
  const size_t order = x.shape.size();
  Shape strides;
  for (size_t mode = 0; mode < order; ++mode) strides.push_back(split_at(x.shape, mode).right);
  Shape index(order);
  const size_t run = x.shape[0];
  for (size_t from = 0, to = 0, cells = cell_count(x.shape); from < cells; from += run) {
    for (size_t i = 0; i < run; ++i) result[to + i * strides[0]] = x.scale * x.data[from + i];
    for (size_t mode = 1; mode < order; ++mode) {
      to += strides[mode];
      if (++index[mode] < x.shape[mode]) break;
      to -= std::exchange(index[mode], 0) * strides[mode];
    }
  }
}

void FileReader::read(const Box& box, double* cells) const {
  const size_t begin = box.first.back();
  const size_t end = begin + box.shape.back();
  size_t start = 0;
  for (const FilePart& part : parts_) {
    const size_t stop = start + part.shape.back();
    if (begin < stop && start < end) {
      Box within = box;
      within.first.back() = std::max(begin, start) - start;
      within.shape.back() = std::min(end, stop) - std::max(begin, start);
      read_part(part, within, cells);
      cells += cell_count(within.shape);
    }
    start = stop;
  }
}

Shape FileReader::slab_modes() const {
  const FilePart& part = parts_.front();
  Shape modes(part.shape.size());
  std::iota(modes.begin(), modes.end(), 0);
  if (!part.row_major) return reversed(modes);
  if (part.shape.back() == 1) std::rotate(modes.begin(), modes.end() - 1, modes.end());
  return modes;
}

std::string FileReader::cell_name(const Shape& cell) const {
  std::string name;
  for (const size_t index : parts_.front().modes_reversed ? reversed(cell) : cell) {
    name += (name.empty() ? "[" : ", ") + std::to_string(index + 1);
  }
  return name + "]";
}

const std::string& FileReader::path_at(size_t index) const {
  for (const FilePart& part : parts_) {
    if (index < part.shape.back()) return part.path;
    index -= part.shape.back();
  }
  return parts_.back().path;
}

}  // namespace hooi
