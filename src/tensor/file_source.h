#ifndef HOOI_TENSOR_FILE_SOURCE_H
#define HOOI_TENSOR_FILE_SOURCE_H

#include "io/file_reader.h"
#include "linalg/cellwise.h"
#include "tensor/slabbed_source.h"

namespace hooi {

// A box of a tensor on disk, times any `scales` of its items, streamed within about `memory` bytes.
// A norm of NaN is measured in the first pass. Each thread reads its own slabs, so one's reading
// overlaps the others' computing.
std::unique_ptr<TensorSource> open_files(const Runtime& runtime, std::vector<FilePart> parts,
                                         Box box, ItemScales scales, double norm, double memory);

}  // namespace hooi

#endif
