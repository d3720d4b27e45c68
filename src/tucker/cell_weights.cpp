#include "tucker/cell_weights.h"

namespace hooi {

CellWeights::CellWeights(const Runtime& runtime, DenseTensor& cells, const double* given)
    : runtime_(runtime), values_(cells.shape()) {
  assign([given, values = cells.data()](size_t i) {
    const bool is_missing = std::isnan(values[i]);
    values[i] = is_missing ? 0 : values[i];
    return is_missing ? 0 : (given != nullptr ? given[i] : 1);
  });
}

}  // namespace hooi
