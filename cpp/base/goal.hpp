// What a run of the counter is for.
#pragma once

namespace loenda {

enum class Goal {
  count,
  circuit,  // a counted variable goes only if the formula records its value, or it is expendable
  proof,    // a count, and the trail from which its proof is written
};

}  // namespace loenda
