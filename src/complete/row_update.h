#ifndef HOOI_COMPLETE_ROW_UPDATE_H
#define HOOI_COMPLETE_ROW_UPDATE_H

#include "complete/slice_pass.h"

namespace hooi {

// Moves a group's rows the share `step` of the way to the best ones, with all else fixed. Their
// prior and, under Rule::kShrink, their items' noise are learnt too. If the group is a single mode,
// the same pass can sum the core's `equations` at the new rows.
void update_rows(ObservedCells& data, const Group& group, Rule rule, double step,
                 Posterior& posterior, CoreEquations* equations);

// The best rows alone, as for new items. An item with no entry gets zeros.
ModePosterior regress_rows(ObservedCells& data, const Posterior& posterior, const Group& group,
                           Rule rule);

}  // namespace hooi

#endif
